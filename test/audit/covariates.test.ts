import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { appointmentFiles, TRUE_EFFECT } from '../../bench/appointments.js';
import { holds } from './programs.js';

const folder = mkdtempSync(join(tmpdir(), 'callplan-'));
afterAll(() => rmSync(folder, { recursive: true }));

const { register, history } = appointmentFiles(600);
writeFileSync(join(folder, 'people.csv'), register);
writeFileSync(join(folder, 'history.csv'), history);
writeFileSync(join(folder, 'dated.csv'), history.replace(/,\d+$/gm, ',2026-03-20'));

const COVARIATE = ['--covariate', 'Days until visit'];
const json = (name: string) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
function callplan(line: string, more: string[] = [], file = 'history.csv') {
  const inputs = ['--beneficiaries', 'people.csv', '--history', file];
  const words = [resolve('dist/src/main.js'), ...line.split(' '), ...inputs, ...more];
  return spawnSync(process.execPath, words, { cwd: folder, encoding: 'utf8' });
}

describe('where staff chose by the days until an appointment', () => {
  it('the audit has the wrong sign if told to pass it over, and the truth with --covariate', () => {
    callplan('audit --json blind.json', ['--after', 'Days until visit']);
    expect(json('blind.json').listedEffect.high).toBeLessThan(0);

    const { stdout } = callplan('audit --json seeing.json', COVARIATE);
    const { listedEffect, callEffect, covariates } = json('seeing.json');
    for (const effect of [listedEffect, callEffect]) {
      expect(effect.low).toBeGreaterThan(0);
      expect(holds(effect, TRUE_EFFECT)).toBe(true);
    }
    expect(covariates).toEqual(['days_until_visit']);
    expect(stdout).toContain('"days_until_visit"');
  });

  it('a model learns that calls help, and then needs the covariate', () => {
    const saving = '--method hierarchical --report report.json --save-model model.json';
    expect(callplan(`plan --budget 60 ${saving}`, COVARIATE).status).toBe(0);
    const { evaluation, portrait } = json('report.json');
    expect(evaluation.callsHelp).toBe(true);
    expect(holds(evaluation.listedEffect, TRUE_EFFECT)).toBe(true);
    expect(portrait.features.find(({ name }) => name !== 'age').importance).toBeGreaterThan(0);

    const { status, stderr } = callplan('plan --budget 60 --model model.json');
    expect(status).toBe(2);
    expect(stderr).toContain('needs the covariate "days_until_visit"');
  });

  it.each([
    ['is not there', ['--covariate', 'Distance'], 'history.csv', /Distance/],
    ['holds dates', COVARIATE, 'dated.csv', /count of days/],
  ])('a covariate that %s is refused', (_, flags, file, message) => {
    const { status, stderr } = callplan('audit', flags, file);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
