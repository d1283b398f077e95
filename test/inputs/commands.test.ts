import { spawnSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { useScratch } from '../backup/support/commands.js';
import { madeWorkbook } from '../files/made-workbook.js';
import { csv, idsOf, weekAfter } from '../service/support/files.js';
import { MAIN, PATIENCE_MS, runCapped } from './support/capped.js';
import { largeWorkbook } from './support/large-workbook.js';

const scratch = useScratch();
const MONDAY = '2026-01-05';

function file(name: string, content: string | Buffer): string {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

const history = () => file('history.csv', csv('id,period,state,action', `B1,${MONDAY},0,0`));
const people = (count = 2) => file('people.csv', csv('id', ...idsOf(count)));
const plan = (beneficiaries: string, ...more: string[]) => [
  ...['plan', '--budget', '2', '--planner', 'random', '--beneficiaries', beneficiaries],
  ...(more.includes('--listening') ? more : ['--history', history(), ...more]),
];

async function expectRefused(args: string[], message: string) {
  const { code, stderr, peak } = await runCapped(200, args);
  expect([code, stderr.trim().split('\n').at(-1)]).toEqual([2, expect.stringContaining(message)]);
  expect(peak).toBeLessThan(300);
}

describe('a workbook', () => {
  it(
    'of a million rows by 11 columns is read in under 1 GB',
    { timeout: PATIENCE_MS },
    async () => {
      const args = plan(file('large.xlsx', await largeWorkbook(1_000_000)));
      // The cap is well above the bound, since a heap near its cap is collected more keenly.
      const { code, stdout, stderr, peak } = await runCapped(4_000, args, PATIENCE_MS);
      expect(code, stderr).toBe(0);
      expect(stderr).toContain('1,000,000 rows, 1,000,000 people');
      const [, id, , , , , name, phone] = stdout.split('\n')[1].split(',');
      const number = Number(id.slice(1));
      expect([name.split(' ')[1], phone]).toEqual([`${number}`, `${9_000_000_000 + number - 1}`]);
      expect(peak).toBeLessThan(1_000);
    },
  );

  const withRows = (xml: string) => {
    const edit = (part: string) => part.replace('</sheetData>', `${xml}</sheetData>`);
    return plan(file('made.xlsx', madeWorkbook([{ rows: [['id'], ['B1']] }], { edit })));
  };

  it('takes no room for the cells before a far one', async () => {
    const far = '<c r="A1000000" t="str"><v>B2</v></c><c r="AC1000000"><v>1</v></c>';
    const { stderr, peak } = await runCapped(100, withRows(`<row r="1000000">${far}</row>`));
    expect(stderr).toContain('2 rows, 2 people');
    expect(peak).toBeLessThan(250);
  });

  it('is refused for a text that has no end', () =>
    expectRefused(withRows(`<row><c t="str"><v>${'x'.repeat(9e6)}</v></c></row>`), 'is damaged'));
});

it.each([
  ['a thin log', 1],
  ['a full log', 20_000],
])('leaves a row of 1990 out of %s, and names it', async (_, heard) => {
  const rows = [0, 1, 2, 3].flatMap((week) =>
    idsOf(heard).map((id) => `${id},${weekAfter(MONDAY, week)},40`),
  );
  const run = (lines: string[]) => {
    const log = file('log.csv', csv('id,time,seconds', lines.join('\n')));
    return runCapped(
      150,
      plan(people(20_000), '--listening', log, '--silent-weeks', 'not-engaged'),
    );
  };
  const [sound, slipped] = [await run(rows), await run(['B2,1990-01-08,40', ...rows])];
  expect(slipped.stderr).toContain('Row 2: Left out, as the week of 1990-01-08 is over a year');
  expect([slipped.code, slipped.stdout]).toEqual([0, sound.stdout]);
  expect(slipped.peak).toBeLessThan(300);
});

describe('JSON', () => {
  const deep = `${'['.repeat(20_000)}${']'.repeat(20_000)}`;
  const arm = { name: 'a', discount: 0.9, rewards: [0], passive: [[1]], active: [[1]] };

  it('of 5 GB is refused unread, as a model and as arms', async () => {
    const path = file('huge.json', '');
    truncateSync(path, 5e9);
    await expectRefused(plan(people(), '--model', path), 'is over 400 MB');
    await expectRefused(['index', path], 'is over 400 MB');
  });

  it('nested 20,000 deep is refused, as a model, a mapping and arms', async () => {
    const model = file('model.json', gzipSync(`{"format":"callplan-model","content":${deep}}`));
    const arms = JSON.stringify({ arms: [arm] }).replace('[[1]]', `[[${deep}]]`);
    const tooDeep = 'is nested over 100 deep';
    await expectRefused(plan(people(), '--model', model), tooDeep);
    await expectRefused(plan(people(), '--mapping', file('mapping.json', deep)), tooDeep);
    await expectRefused(['index', file('arms.json', arms)], tooDeep);
  });

  it('of too many values is refused before they are made', () =>
    expectRefused(
      ['index', file('many.json', `[${'{},'.repeat(11e6)}{}]`)],
      'holds over 20,000,000 values',
    ));

  it('may have any brackets in its texts', async () => {
    const name = `\\"${'['.repeat(200)}\\`;
    const arms = file(
      'arms.json',
      JSON.stringify({
        arms: [
          { ...arm, name },
          { ...arm, name },
        ],
      }),
    );
    expect(JSON.parse((await runCapped(100, ['index', arms])).stdout).arms[1].name).toBe(name);
  });

  it('with an arm of too many states is refused before its matrices are looked at', async () => {
    const arms = (states: number) =>
      file('arms.json', JSON.stringify({ arms: [{ ...arm, rewards: Array(states).fill(0) }] }));
    await expectRefused(['index', arms(1_001)], 'has 1,001 states, and the limit is 1,000');
    await expectRefused(['index', arms(1_000)], 'must be a matrix of 1000 rows');
  });
});

describe('control characters', () => {
  const HOSTILE = '\u001b]0;x\u0007\u009b2J\u202e';
  const SHOWN = '\\u001b]0;x\\u0007\\u009b2J\\u202e';
  const RAW = /[^\P{Cc}\r\n]|\u202e/u;
  const arms = () => {
    const arm = { name: HOSTILE, discount: 0.9, rewards: [0], passive: [[1]], active: [[1]] };
    return file('arms.json', JSON.stringify({ arms: [arm] }));
  };

  it('are shown as escapes in notes, errors and complaints about flags', async () => {
    const named = file(`${HOSTILE}.csv`, csv('id', 'B1'));
    for (const args of [plan(named), plan(`${named}.gone`), ['plan', '--budget', HOSTILE]]) {
      const { stderr } = await runCapped(200, args);
      expect(stderr).toContain(SHOWN);
      expect(stderr).not.toMatch(RAW);
    }
  });

  it('stay in results that are piped', async () => {
    expect((await runCapped(100, ['index', arms()])).stdout).toContain('\u009b2J\u202e');
  });

  // util-linux's script gives a command a real terminal.
  it.runIf(process.platform === 'linux')('are shown as escapes in results on a terminal', () => {
    const line = [process.execPath, MAIN, 'index', arms()].map((word) => `'${word}'`).join(' ');
    const { stdout } = spawnSync('script', ['-qec', line, '/dev/null'], { encoding: 'utf8' });
    expect(stdout).not.toMatch(RAW);
    expect(JSON.parse(stdout).arms[0].name).toBe(HOSTILE);
  });
});
