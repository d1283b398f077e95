import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';
import { afterAll, describe, expect, it } from 'vitest';
import { comparisonTable } from '../../src/cli/compare.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { filesOfActions } from '../engine/several-actions.js';

const folder = mkdtempSync(join(tmpdir(), 'callplan-'));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, lines) => writeFileSync(join(folder, name), lines.join('\n'));
const read = (name) => readFileSync(join(folder, name), 'utf8');
const rowsOf = (csv) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;
const callplan = (line) =>
  spawnSync(process.execPath, [resolve('dist/src/main.js'), ...line.split(' ')], {
    cwd: folder,
    encoding: 'utf8',
  });

const { history, features } = madeUpProgram({
  people: 200,
  weeks: 8,
  callShare: 0.3,
  effect: 2,
}).cohort;
const ids = Array.from({ length: 200 }, (_, i) => ['007', '7', '1e3', '1000'][i] ?? `0${i}`);
const site = features.find(({ name }) => name === 'site');
const people = ids.map(
  (id, i) => `${id},${site.levels[site.codes[i]]},${i === 1 ? 'deceased' : 'active'}`,
);
const rows = [...history.period.keys()].map((row) => {
  const action = history.action[row] < 0 ? ',' : `${history.action[row]},0.3`;
  return `${ids[Math.floor(row / 8)]},${row % 8},${history.state[row]},${action}`;
});
const HEADER = 'id,period,state,action,propensity';
write('people.csv', ['id,site,status', ...people]);
write('history.csv', [HEADER, ...rows]);
const FILES = '--beneficiaries people.csv --history history.csv';

describe('callplan simulate', () => {
  it("charts a program's engagement against its budget, as simulated", () => {
    const flags = '--budgets 10,40 --horizon 4 --runs 4 --json what-if.json --html what-if.html';
    const { status, stdout } = callplan(`simulate ${FILES} ${flags}`);
    expect([status, stdout]).toEqual([0, expect.stringContaining('Simulated: with whittle')]);
    const { curves } = JSON.parse(read('what-if.json'));
    expect(curves.map(({ planner }) => planner)).toEqual(['whittle', 'random']);
    for (const { points } of curves) {
      expect(points[1].gain.estimate).toBeGreaterThan(points[0].gain.estimate);
    }
    expect(read('what-if.html')).toContain('<svg');
  });

  it.each([
    ['--budget 5', /Say what to simulate/],
    ['--domain sis --planners whittle', /whittle does not suit/],
  ])('refuses %s', (flags, message) => {
    const { status, stderr } = callplan(`simulate ${flags}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe('a program of several actions', () => {
  const { beneficiaries, history: past } = filesOfActions(120, 6);
  write('readers.csv', [beneficiaries]);
  write('mixed.csv', [past]);
  const files = '--beneficiaries readers.csv --history mixed.csv';
  const actions = '--other-action SMS=0.2 --other-action Visit=3';

  it("is planned within the budget, with every action's propensity for the history", () => {
    const flags = '--budget 30 --explore 0.3 --method hierarchical --actions next.csv';
    const { stdout } = callplan(`plan ${files} ${actions} ${flags}`);
    const tenths = { call: 10, SMS: 2, Visit: 30 };
    const listed = rowsOf(stdout);
    const spent = listed.reduce((total, { action }) => total + tenths[action], 0);
    expect(spent).toBeLessThanOrEqual(300);
    expect(spent).toBeGreaterThan(280);
    const next = new Map(rowsOf(read('next.csv')).map((row) => [row.id, row]));
    for (const { id, action, propensity } of listed) {
      const number = 1 + Object.keys(tenths).indexOf(action);
      const column = number === 1 ? 'propensity' : `propensity_${number}`;
      expect(next.get(id)).toMatchObject({ action: String(number), [column]: propensity });
    }
  });

  it.each([
    [`${actions} --planner whittle`, 'it plans one action'],
    ['--planner-option depth=2', 'whittle has no option "depth"'],
  ])('refuses %s before it reads a file', (flags, reason) => {
    const { status, stderr } = callplan(
      `plan --beneficiaries none --history none --budget 9 ${flags}`,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
  });
});

describe('callplan plan', () => {
  it('prints the same list from files in another order, and from a saved model', () => {
    const flags = '--budget 20 --explore 0.2 --cooldown 1 --seed 5';
    const outputs =
      '--save-model model.json --indices indices.csv --actions actions.csv --report report.json';
    const first = callplan(
      `plan ${FILES} ${flags} --method df-whittle --option epochs=3 ${outputs}`,
    );
    expect(first.status).toBe(0);
    expect(first.stdout).toMatch(/^rank,id,state,index,propensity,reason,site\n/);
    const listed = rowsOf(first.stdout);
    expect(listed.map(({ rank }) => Number(rank))).toEqual(
      Array.from({ length: 20 }, (_, i) => i + 1),
    );

    const indices = rowsOf(read('indices.csv'));
    expect(indices).toHaveLength(400);
    for (const { id, state, index } of listed) expect(indices).toContainEqual({ id, state, index });
    const called = rowsOf(read('actions.csv')).filter(({ action }) => action === '1');
    expect(called.map(({ id, period }) => [id, period]).sort()).toEqual(
      listed.map(({ id }) => [id, '7']).sort(),
    );
    expect(JSON.parse(read('report.json'))).toMatchObject({
      method: 'df-whittle',
      period: '8',
      options: { epochs: 3 },
    });

    write('people2.csv', ['id,site,status', ...people.toReversed()]);
    write('history2.csv', [HEADER, ...rows.toReversed()]);
    const reversed = '--beneficiaries people2.csv --history history2.csv';
    expect(callplan(`plan ${reversed} ${flags} --method df-whittle --option epochs=3`).stdout).toBe(
      first.stdout,
    );
    expect(callplan(`plan ${FILES} ${flags} --model model.json`).stdout).toBe(first.stdout);
  });

  it('lists all who are eligible when the budget is larger, with their ids intact, and says so', () => {
    const { stdout, stderr } = callplan(
      `plan ${FILES} --budget 500 --planner round-robin --out list.csv`,
    );
    expect(stdout).toBe('');
    expect(
      rowsOf(read('list.csv'))
        .map(({ id }) => id)
        .sort(),
    ).toEqual(ids.filter((id) => id !== '7').sort());
    expect(stderr).toMatch(/only 199 people are eligible/);
  });

  it.each([
    ['a missing column', ['id,period,action', '7,1,0'], /bad\.csv.*state/],
    ['an unknown id', [HEADER, '7,1,0,0,0.3', 'ghost,1,0,0,0.3'], /bad\.csv.*row 3.*id/],
    ['two rows for one period', [HEADER, '7,1,0,0,0.3', '7,1,1,0,0.3'], /bad\.csv.*rows? .*3/],
    ['a state out of range', [HEADER, '7,1,10,0,0.3'], /bad\.csv.*row 2.*state/],
    ['a propensity out of range', [HEADER, '7,1,1,0,1.5'], /bad\.csv.*row 2.*propensity/],
    ['an empty file', [], /bad\.csv.*empty/],
  ])('explains %s, and writes nothing', (_, lines, message) => {
    write('bad.csv', lines);
    const { status, stdout, stderr } = callplan(
      'plan --beneficiaries people.csv --history bad.csv --budget 1 --out never.csv',
    );
    expect([status, stdout, existsSync(join(folder, 'never.csv'))]).toEqual([2, '', false]);
    expect(stderr).toMatch(message);
    expect(stderr.trim().split('\n')).toHaveLength(1);
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  it.each([
    ['--budget 2.5', /--budget.*whole number/],
    ['--budget 5 --explore 2', /--explore.*0 to 1/],
    ['--budget 5 --method magic', /--method.*two-stage/],
    ['--budget 5 --option epochs=3', /auto has no option "epochs"/],
    ['--budget 5 --model people.csv', /people\.csv is not a whole Callplan model/],
    ['--budget 5 --out history.csv', /also an input/],
    ['--budget 5 --colour', /unknown option/],
  ])('refuses %s', (flags, message) => {
    const { status, stderr } = callplan(`plan ${FILES} ${flags}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe('callplan compare', () => {
  it('gives no minus sign to a gain that rounds to zero', () => {
    const gain = { estimate: -0.0002, low: -0.031, high: 0.03, effectiveSampleSize: 40 };
    const methods = [{ method: 'm', gains: { 'doubly-robust': gain }, logLoss: 0.6, seconds: 1 }];
    expect(comparisonTable({ methods }, 'week')).toMatch(/\nm +0\.0 +-3\.1 to 3\.0 /);
  });

  it('prints a row for each method, and a verdict', () => {
    const { stdout } = callplan(
      `compare ${FILES} --budget 20 --methods hierarchical,two-stage --json compare.json`,
    );
    const { methods, verdict } = JSON.parse(read('compare.json'));
    const gain = (100 * methods[1].gains['doubly-robust'].estimate).toFixed(1);
    expect(stdout).toMatch(
      new RegExp(`\\ntwo-stage +${gain} +\\S+ to \\S+ +\\d+ +0\\.\\d{4} +\\d+\\.\\d\\n`),
    );
    expect(stdout).toContain(verdict);
  });
});

describe('callplan index', () => {
  const arm = {
    name: 'a',
    discount: 0.5,
    rewards: [0, 2],
    passive: [
      [1, 0],
      [0, 1],
    ],
    active: [
      [0, 1],
      [0, 1],
    ],
  };
  const index = (changes) => {
    write('arms.json', [JSON.stringify({ arms: [{ ...arm, ...changes }] })]);
    return callplan('index arms.json');
  };

  it('prints indices, and ignores other keys', () => {
    expect(JSON.parse(index({ note: 'x' }).stdout)).toEqual({
      arms: [{ name: 'a', indexable: true, indices: [2, 0] }],
    });
  });

  it.each([
    [
      {
        active: [
          [0, 1],
          [0.5, 0.6],
        ],
      },
      /arms\.json, arm 0 \("a"\), "active" row 1 sums to 1\.1/,
    ],
    [
      {
        passive: [
          [1.5, -0.5],
          [0, 1],
        ],
      },
      /"passive" row 0, column 0: 1\.5 is not a probability/,
    ],
    [{ rewards: [0, 1, 2] }, /"passive" must be a matrix of 3 rows/],
    [{ discount: 1 }, /"discount" must be/],
  ])('refuses %j', (changes, message) => {
    const { status, stderr } = index(changes);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
