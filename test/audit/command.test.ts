import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { program } from './programs.js';

const folder = mkdtempSync(join(tmpdir(), 'callplan-'));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, rows) => writeFileSync(join(folder, name), Papa.unparse(rows));
const read = (name) => readFileSync(join(folder, name), 'utf8');
const callplan = (line) =>
  spawnSync(process.execPath, [resolve('dist/src/main.js'), ...line.split(' ')], {
    cwd: folder,
    encoding: 'utf8',
  });

const MARKUP = '"><img src=x onerror=alert(1)>';
const FORMULA = '=1+1';
const { ids, history } = program({
  people: 160,
  periods: 8,
  call: ({ person }) => 0.5 * (person % 2),
});
write(
  'people.csv',
  ids.map((id, p) => ({
    id,
    name: `Mother ${id}`,
    site: [MARKUP, FORMULA][+(p % 4 < 2)],
    worker: MARKUP,
    trial_arm: ['Control', MARKUP][p % 2],
    kind: ['</style><script>', 'plain'][+(p % 8 < 4)],
  })),
);
const rows = [...history.period.keys()].map((row) => ({
  id: ids[Math.floor(row / 8)],
  period: history.period[row],
  state: history.state[row],
  action: history.action[row] < 0 ? '' : history.action[row],
}));
write('history.csv', rows);
write('reversed.csv', rows.toReversed());
write(
  'uncalled.csv',
  rows.map((row) => ({ ...row, action: 0 })),
);
const audit = (history, flags) =>
  callplan(`audit --beneficiaries people.csv --history ${history}.csv ${flags}`);

describe('callplan audit', () => {
  let run, found;
  beforeAll(() => {
    run = audit('history', '--control control --json a.json --html a.html --csv a.csv');
    found = JSON.parse(read('a.json'));
  });

  it('prints the verdict, and writes the promised members', () => {
    expect([run.status, run.stdout.split('\n')[0]]).toEqual([0, found.verdict.headline]);
    for (const effect of [found.callEffect, found.listedEffect]) {
      expect(Object.keys(effect)).toEqual(['estimate', 'standardError', 'low', 'high']);
    }
    const figures = ['dropsPrevented', 'coefficient', 'standardError', 'low', 'high', 'pValue'];
    expect(found.trial).toMatchObject([
      {
        trialArm: MARKUP,
        ...Object.fromEntries(figures.map((name) => [name, expect.any(Number)])),
      },
    ]);
  });

  it("keeps users' text as text, and names no beneficiary", () => {
    const page = read('a.html');
    expect(page).toContain('&#34;&#62;&#60;img src=x');
    expect(page).not.toMatch(/<(img|script|link|iframe)|https?:|NaN|undefined|\[object/);
    expect(page.slice(page.indexOf('<body>'))).not.toContain('</style>');
    expect(page.indexOf('class="verdict')).toBeLessThan(page.indexOf('<svg'));
    expect(page.lastIndexOf('<svg')).toBeLessThan(page.indexOf('Method and caveats'));
    expect(read('a.csv')).toContain(`'${FORMULA}`);
    expect(read('a.csv')).not.toContain(`,${FORMULA}`);
    for (const name of ['a.html', 'a.json', 'a.csv']) expect(read(name)).not.toMatch(/Mother|P000/);
  });

  it('has every figure of the JSON in the CSV, each under a label of its own', () => {
    const cells = Papa.parse(read('a.csv'), {
      header: true,
      skipEmptyLines: true,
      dynamicTyping: true,
    }).data;
    const inSheet = new Set(cells.flatMap((row) => Object.values(row)));
    JSON.stringify(found, (_, value) => {
      if (typeof value === 'number') expect(inSheet).toContain(value);
      return value;
    });
    const labels = cells
      .filter(({ value }) => typeof value === 'number')
      .map((row) => Object.values(row).slice(0, 7).join('|'));
    expect(new Set(labels).size).toBe(labels.length);
  });

  it('gives the same bytes whatever the order of the rows', () => {
    audit('reversed', '--control CONTROL --html b.html');
    expect(read('b.html')).toBe(read('a.html'));
  });

  it("checks a saved model, and compares its list with another's", () => {
    callplan(
      'plan --beneficiaries people.csv --history history.csv --budget 16 --method hierarchical --save-model m.json',
    );
    expect(audit('history', '--model m.json --other-model m.json --json m-audit.json').status).toBe(
      0,
    );
    expect(JSON.parse(read('m-audit.json')).health).toMatchObject({
      retrainingDue: false,
      agreement: { k: 16, precisionAtK: 1 },
    });
  });

  it.each([
    ['history', '--control placebo', /no trial arm "placebo"/],
    ['history', '--start 2026-03-02', /--start/],
    ['uncalled', '--seed 1', /no calls.*--partial/],
  ])('refuses %s %s, and writes nothing', (history, flags, cause) => {
    const { status, stderr, stdout } = audit(history, `${flags} --json refused.json`);
    expect([status, stdout, existsSync(join(folder, 'refused.json'))]).toEqual([2, '', false]);
    expect(stderr).toMatch(cause);
  });

  it('reports the rest on request', () => {
    expect(audit('uncalled', '--partial --html rest.html').stdout).toMatch(
      /^These data cannot tell/,
    );
    expect(read('rest.html')).toContain('Who was called');
    expect(read('rest.html')).not.toMatch(/NaN|undefined/);
  });
});
