// Runs the made-up cases of false verdicts and wrong lists, which are not shipped with the project.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';

const cases = resolve(process.argv[2], 'data/false-verdicts');
const main = resolve('dist/src/main.js');
const scratch = mkdtempSync(join(tmpdir(), 'callplan-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const FILES = '--beneficiaries register.csv --history history.csv';
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;
const byId = (folder, file) =>
  new Map(rowsOf(readFileSync(join(cases, folder, file), 'utf8')).map((row) => [row.id, row]));

function run(folder, line, more = [], expected = 0) {
  const words = [main, ...line.split(' '), ...more];
  const ran = spawnSync(process.execPath, words, { cwd: join(cases, folder), encoding: 'utf8' });
  assert.equal(ran.status, expected, `${folder}: ${ran.stderr}`);
  return ran;
}

function audit(folder, flags = '') {
  const json = join(scratch, 'audit.json');
  run(folder, `audit ${FILES}${flags}`, ['--json', json]);
  return JSON.parse(readFileSync(json, 'utf8'));
}

const refusal = (folder, line, more) => run(folder, line, more, 2).stderr;
const listed = (folder, flags) => rowsOf(run(folder, `plan --budget 40 ${flags}`).stdout);

for (const [folder, finding] of [
  ['trial-attrition', 'not-shown'],
  ['arms-not-random', 'unknown'],
  ['arms-by-worker', 'not-shown'],
]) {
  const { verdict } = audit(folder, ' --control control');
  assert.equal(verdict.finding, finding);
  console.log(`${folder}: ${verdict.details[0]}`);
}

assert.match(refusal('cutoff-rule', `audit ${FILES}`), /no overlap/);
assert.match(run('cutoff-rule', `plan ${FILES} --budget 60`).stderr, /no overlap/);

const { callEffect } = audit('tiny-propensity');
assert.ok(callEffect.low < 0.1 && callEffect.high > 0.1 && callEffect.high < 1);

assert.match(refusal('wrong-propensity', `plan ${FILES} --budget 60`), /3459 calls, and 401/);

const model = join(scratch, 'model.json');
const earlier = FILES.replace('register', 'register-old');
run('recoded-column', `plan ${earlier} --budget 60`, ['--save-model', model]);
assert.match(
  refusal('recoded-column', `plan ${FILES} --budget 60`, ['--model', model]),
  /"language"/,
);

const arms = byId('control-arm', 'register.csv');
assert.equal(
  listed('control-arm', FILES).filter(({ id }) => arms.get(id).trial_arm !== 'control').length,
  40,
);

assert.deepEqual(listed('harmful-calls', FILES), []);

const truth = byId('outage-week', 'truth.csv');
const logs = '--beneficiaries register.csv --listening listening.csv --calls calls.csv';
const lapsed = listed('outage-week', `${logs} --as-of 2026-12-28`).filter(
  ({ id }) => truth.get(id).truly_lapsed === '1',
);
assert.ok(lapsed.length >= 29);
console.log(`After the outage, ${lapsed.length} of the 40 listed had lapsed. Every case is right.`);
