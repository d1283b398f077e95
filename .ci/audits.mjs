// Audits data that cannot be shipped with the project: two real trials, and made-up programs whose
// truth is known.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const data = join(process.argv[2], 'data');
const scratch = mkdtempSync(join(tmpdir(), 'callplan-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const holds = ({ low, high }, value) => low <= value && value <= high;

function audit(folder, ...flags) {
  const json = join(scratch, 'audit.json');
  const files = ['beneficiaries', 'history'].flatMap((name) => [
    `--${name}`,
    join(data, folder, `${name}.csv`),
  ]);
  execFileSync(
    process.execPath,
    ['dist/src/main.js', 'audit', ...files, '--json', json, ...flags],
    { stdio: 'pipe' },
  );
  const found = readJson(json);
  const { estimate, low, high } = found.callEffect;
  console.log(
    `${folder}: ${estimate.toFixed(3)} (${low.toFixed(3)} to ${high.toFixed(3)}). ${found.verdict.headline}`,
  );
  return found;
}

const drinkLess = audit('real/drinkless');
for (const { estimate, low } of [drinkLess.callEffect, drinkLess.listedEffect]) {
  assert.ok(Math.abs(estimate - 0.07) < 0.01 && low > 0);
}
assert.equal(drinkLess.verdict.finding, 'helped');

for (const folder of ['real/heartsteps', 'worlds/no-effect']) {
  const { callEffect, listedEffect, verdict } = audit(folder);
  assert.ok(holds(callEffect, 0) && holds(listedEffect, 0));
  assert.match(verdict.headline, /^No effect is shown/);
}

const targeted = audit('worlds/targeted');
assert.ok(Math.abs(targeted.overlap.rawDifference + 0.15) < 0.005);
assert.ok(holds(targeted.callEffect, 0.08) && targeted.callEffect.low > 0);
assert.ok(targeted.warnings.some((warning) => warning.startsWith('Propensities were estimated')));

const { trial } = audit('trial', '--control', 'control');
const expected = readJson(join(data, 'trial/expected.json')).trial;
assert.equal(trial.length, expected.length);
let worst = 0;
for (const { trialArm, ...figures } of expected) {
  const found = trial.find((arm) => arm.trialArm === trialArm);
  for (const [name, value] of Object.entries(figures))
    worst = Math.max(worst, Math.abs(found[name] - value));
}
assert.ok(worst <= 1e-6, `A figure of the trial is off by ${worst}.`);
console.log(
  `The trial matches its reference; the largest difference is ${worst.toExponential(1)}.`,
);
