// Runs the built command line on data that cannot be shipped with the project: reference indices,
// two real trials, and made-up programs with known truth. --all-worlds scores all five, and
// other methods than the default, which takes some minutes more.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';

const WORLDS = ['small', 'typical', 'targeted', 'personas', 'tangled'];
const DECQN_FORMS = ['decqn', 'decqn-bcq', 'decqn-cql', 'decqn-iql', 'decqn-onestep'];

const shared = process.argv[2];
const scratch = mkdtempSync(join(tmpdir(), 'callplan-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
const callplan = (...args) => node('dist/src/main.js', ...args);
const rowsOf = (csv) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;
const plan = (folder, ...flags) =>
  callplan(
    'plan',
    '--beneficiaries',
    join(folder, 'beneficiaries.csv'),
    '--history',
    join(folder, 'history.csv'),
    ...flags,
  );

function checkIndices() {
  const file = join(shared, 'data/whittle-reference.json');
  const expected = JSON.parse(readFileSync(file, 'utf8')).arms;
  const { arms } = JSON.parse(callplan('index', file));
  assert.equal(arms.length, expected.length);
  let worst = 0;
  expected.forEach(({ name, indexable, indices }, k) => {
    assert.deepEqual([arms[k].name, arms[k].indexable], [name, indexable]);
    if (!indexable) return assert.equal(arms[k].indices, null);
    indices.forEach(
      (index, state) => (worst = Math.max(worst, Math.abs(index - arms[k].indices[state]))),
    );
  });
  assert.ok(worst <= 1e-8, `An index is off by ${worst}.`);
  console.log(
    `${arms.length} reference arms match; the largest difference is ${worst.toExponential(1)}.`,
  );
}

function checkTrial(name, budget, method) {
  const folder = join(shared, 'data/real', name);
  const known = new Set(
    rowsOf(readFileSync(join(folder, 'beneficiaries.csv'), 'utf8')).map(({ id }) => id),
  );
  const run = () => plan(folder, '--budget', String(budget), '--method', method);
  const list = run();
  const ids = rowsOf(list).map(({ id }) => id);
  assert.equal(ids.length, budget);
  assert.equal(new Set(ids.filter((id) => known.has(id))).size, budget);
  assert.equal(run(), list);
  console.log(`${name}, ${method}: ${budget} different people, and the same bytes twice.`);
}

function shareOf(world, method) {
  const folder = join(shared, 'data/worlds', world);
  const { budget } = JSON.parse(readFileSync(join(folder, 'world.json'), 'utf8'));
  const indices = join(scratch, 'indices.csv');
  plan(folder, '--budget', String(budget), '--method', method, '--indices', indices);
  const { share } = JSON.parse(node(join(shared, 'checks/score-world.mjs'), folder, indices));
  console.log(`${world}, ${method}: a share of ${share}.`);
  return share;
}

checkIndices();
for (const method of ['two-stage', 'df-whittle', 'auto']) checkTrial('drinkless', 35, method);
checkTrial('heartsteps', 5, 'auto');

const worlds = process.argv.includes('--all-worlds') ? WORLDS : ['typical'];
const shares = worlds.map((world) => shareOf(world, 'auto'));
assert.ok(Math.min(...shares) >= 0.65);
assert.ok(shares.reduce((a, b) => a + b) / shares.length >= 0.85);
if (worlds === WORLDS) {
  for (const method of ['two-stage', 'df-whittle', 'decqn-iql'])
    assert.ok(shareOf('typical', method) >= 0.6);
  worlds.forEach((world, k) => assert.ok(shares[k] >= shareOf(world, 'two-stage') - 0.02));
  for (const form of DECQN_FORMS) for (const world of worlds) shareOf(world, form);
}
