import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { readHistory } from '../../src/files/history.js';
import type { BadRow } from '../../src/files/report.js';
import { bufferSource } from '../../src/files/source.js';
import { lines, NOW, read, refusal } from './helpers.js';

const HEADER = 'id,period,state,action';
const NEW_YEAR = ['B1 2025-12-22 1 0', 'B1 2025-12-29 0 1', 'B1 2026-01-05 1 _'];

describe('a long history', () => {
  it.each([
    ['2025-12-22', '2025-12-29', '2026-01-05'],
    ['2025-12-28', '2026-01-01', '2026-01-11'],
    ['2025-W52', '2026-W01', '2026-W02'],
    ['22/12/2025', '29/12/2025', '05/01/2026'],
    ['12/22/2025', '12/29/2025', '1/5/2026'],
    ['22-Dec-25', '29 décembre 2025', 'Jan 5 2026'],
    ['46013', '46020', '46027'],
    ['20251222', '20251229', '20260105'],
    ['2025-12-22T00:00:00Z', '2025-12-29T00:00:00.000Z', '2026-01-05 00:00:00'],
  ])('runs across New Year as %s, %s, %s', async (a, b, c) => {
    const history = lines(HEADER, `B1,${a},1,0`, `B1,${b},0,1`, `B1,${c},1,`);
    expect((await read({ history }, { timeZone: 'America/Lima' })).rows).toEqual(NEW_YEAR);
  });

  it('reads synonyms, words and decimal commas, and says what it understood', async () => {
    const history = lines(
      'Patient ID;Week;Engaged;Called;Propensity;Reached;steps',
      'B1;1,0;yes;TRUE;0,125;no;9',
      'B1;2;NA;1.0;1.000;;9',
    );
    const { cohort, rows, summaries } = await read({ history });
    expect(rows).toEqual(['B1 1 1 1', 'B1 2 _ 1']);
    expect(cohort.history.propensity).toEqual(Float64Array.of(0.125, 1));
    expect(cohort.history.reached).toEqual(Int8Array.of(0, -1));
    expect(summaries[1]).toMatchObject({
      rows: 2,
      people: 1,
      periods: { first: '1', last: '2', count: 2 },
    });
    expect(summaries[1].columns.at(-1)).toMatchObject({
      header: 'steps',
      role: 'ignore',
      type: 'left out',
    });
  });

  it('gives the same cohort in any order, across many blocks', async () => {
    const ids = Array.from({ length: 2000 }, (_, i) => `person-number-${i}`);
    const rows = ids.flatMap((id, i) =>
      Array.from({ length: 20 }, (_, t) => `${id},${t},${(i + t) % 3},${t % 2}`),
    );
    const shuffled = Array.from(new Random('history').sample(rows.length), (i) => rows[i]);
    const beneficiaries = lines('id', ...ids);
    const result = await read({ beneficiaries, history: [HEADER, ...shuffled].join('\n') });
    expect(result.rows.toSorted()).toEqual(rows.map((row) => row.replaceAll(',', ' ')).sort());
    expect(result.cohort.stateCount).toBe(3);
  });

  it('matches 12.0 to 12, unless both are people', async () => {
    const history = lines(HEADER, '12.0,0,1,0', '13,0,1,0');
    expect((await read({ beneficiaries: 'id\n12\n13.0', history })).rows).toEqual([
      '12 0 1 0',
      '13.0 0 1 0',
    ]);
    expect((await read({ beneficiaries: 'id\n12\n12.0\n13\n13.0', history })).rows).toEqual([
      '12.0 0 1 0',
      '13 0 1 0',
    ]);
  });

  it('questions periods that cannot be what was meant', async () => {
    const warningsOf = async (...periods: number[]) =>
      (await read({ history: lines(HEADER, ...periods.map((p) => `B1,${p},1,0`)) })).warnings;
    expect(await refusal(warningsOf(51, 52, 1, 2))).toContain('start again from 1');
    expect(await warningsOf(7, 14, 21)).toContain('No two periods are consecutive');
    expect(await warningsOf(1, 2, 4)).toBe('');
  });

  it('takes large integers as periods when told to', async () => {
    const history = lines(HEADER, 'B1,46013,1,0');
    expect((await read({ history }, { periods: 'integers' })).rows).toEqual(['B1 46013 1 0']);
  });
});

describe('bad input', () => {
  it.each([
    [
      'id,period,action\nB1,0,0',
      /row 1: There is no "state" column among "id", "period", "action"\. Add it/,
    ],
    ['id,period,state\nB1,0,0', /row 1: There is no "action" column/],
    [
      `${HEADER}\nB1,0,1,0\nB9,0,1,0`,
      /row 3, column "id": "B9" is not among the beneficiaries\. Add/,
    ],
    [`${HEADER}\n,0,1,0`, /row 2, column "id": The cell is blank/],
    [`${HEADER}\nB1,,1,0`, /row 2, column "period": The cell is blank/],
    [
      `${HEADER}\nB1,0,1,0\n\nB2,0,0,0\nB1,0,1,1`,
      /row 5, column "action": It differs from row 2, .*"B1" and period 0\. Keep one/,
    ],
    [
      `${HEADER}\nB1,2026-03-02,1,0\nB1,2026-03-04,0,0`,
      /row 3, column "state": .*the week of 2026-03-02/,
    ],
    [`${HEADER}\nB1,0,10,0`, /row 2, column "state": "10" is out of range\. Use 0 to 9/],
    [`${HEADER}\nB1,0,-1,0`, /column "state": "-1" is out of range/],
    [`${HEADER}\nB1,0,0.5,0`, /column "state": "0.5" is not a whole number/],
    [`${HEADER}\nB1,0,1,sms`, /column "action": "sms" is not a whole number/],
    [
      `${HEADER},propensity\nB1,0,1,0,1.5`,
      /column "propensity": "1.5" is out of range\. Use a probability/,
    ],
    [`${HEADER},propensity_2\nB1,0,1,0,-1`, /column "propensity_2": "-1" is out of range/],
    [`${HEADER},reached\nB1,0,1,1,maybe`, /column "reached": "maybe" does not say whether/],
    [`${HEADER}\nB1,1.5,1,0`, /column "period": "1.5" is not a period/],
    [
      `${HEADER}\nB1,0,1,0\nB1,2026-03-02,1,0`,
      /row 3, column "period": .*is a date, but periods here are numbered/,
    ],
    [`${HEADER}\nB1,2026-06-08,1,0`, /row 2, column "period": The state is dated in the future/],
    [
      `${HEADER}\nB1,02/03/2026,1,0\nB1,09/03/2026,1,0`,
      /could be day-first or month-first.*--date-order/,
    ],
    [`${HEADER}\n`, /is empty below its header/],
  ])('%j', async (history, message) => {
    const refused = await refusal(read({ history }));
    expect(refused).toMatch(/^history\.csv/);
    expect(refused).toMatch(message);
  });

  it('accepts an exact repeat, and a planned action with no state', async () => {
    const history = lines(HEADER, 'B1,2026-05-25,1,0', 'B1,2026-05-25,1,0', 'B1,2026-06-08,,1');
    expect((await read({ history })).rows).toEqual(['B1 2026-05-25 1 0', 'B1 2026-06-08 _ 1']);
  });

  it("holds states to a program's number of them, and takes the caller's own objections", async () => {
    const bad: BadRow[] = [];
    const source = bufferSource('h', lines('id,period,state', 'B1,0,2', 'B2,0,1', 'B3,0,1'));
    const reading = await readHistory(source, {
      stateCount: 2,
      now: NOW,
      onBadRow: (row) => bad.push(row),
    });
    for await (const batch of reading.batches()) reading.reject(batch[0].row, 'id', 'Not known.');
    expect(bad.map(({ row, column }) => [row, column])).toEqual([
      [2, 'state'],
      [3, 'id'],
    ]);
    expect(reading.summary()).toMatchObject({ rows: 1, badRows: 2 });
    expect(reading.has('action')).toBe(false);
  });
});

describe('a wide history', () => {
  it.each([
    'id,2025-12-22,2025-12-29,2026-01-05,action 2025-12-22,action 2025-12-29',
    'id,state_2025-W52,state_2026-W01,state_2026-W02,2025-W52 called,2026-W01 called',
    'ID,22/12/2025,29/12/2025,05/01/2026,Call 22/12/2025,Call 29/12/2025',
  ])('%s', async (header) => {
    expect((await read({ history: lines(header, 'B1,1,0,1,0,1', 'B2,,,,,') })).rows).toEqual(
      NEW_YEAR,
    );
  });

  it('takes blanks as missing, and no actions as unknown', async () => {
    const { rows, notes } = await read({
      history: lines('id,name,Week 1,Week 2,Week 3,Total', 'B1,Ann,1,,0,1'),
    });
    expect(rows).toEqual(['B1 1 1 _', 'B1 3 0 _']);
    expect(notes).toContain('they are unknown');
  });

  it.each([
    ['id,w1,w2\nB1,1,x', /row 2, column "w2": "x" is not a whole number/],
    ['id,02/03/2026,09/03/2026\nB1,1,1', /row 1, column "02\/03\/2026": .*--date-order/],
    ['id,2026-03-02,2026-03-03\nB1,1,1', /same period as "2026-03-02"/],
    ['id,week_number_x,state,propensity_2\nB1,1,1,0', /no "period" column/],
  ])('refuses %j', async (history, message) => {
    expect(await refusal(read({ history }))).toMatch(message);
  });
});
