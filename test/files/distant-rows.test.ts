import { describe, expect, it } from 'vitest';
import { weekAfter } from '../service/support/files.js';
import { lines, read, refusal } from './helpers.js';

const weeks = (first: string, count: number) =>
  Array.from({ length: count }, (_, week) => weekAfter(first, week));
const log = (...days: string[]) => lines('id,date,seconds', ...days.map((day) => `B1,${day},40`));
const history = (...days: string[]) =>
  lines('id,period,state,action', ...days.map((day) => `B1,${day},1,`));
const calls = (...days: string[]) => lines('id,date', ...days.map((day) => `B1,${day}`));
const SILENT = { silentWeeks: 'not-engaged' } as const;

describe('a row that is over a year from the others', () => {
  const recent = weeks('2026-01-05', 20);

  it.each([
    ['long before', recent, '1990-01-08'],
    ['long after', weeks('2016-01-04', 3), '2026-01-05'],
    ['before just one', ['2026-01-05'], '1990-01-08'],
  ])('is left out of a listening log, if it is %s them', async (_, days, slip) => {
    const { rows, warnings } = await read({ listening: log(slip, ...days) }, SILENT);
    expect(rows).toEqual((await read({ listening: log(...days) }, SILENT)).rows);
    expect(warnings).toContain(`Row 2: Left out, as the week of ${slip} is over a year`);
  });

  it('can be taken as written, and the years between are then no silence', async () => {
    const listening = log('1990-01-08', '2026-01-05', '2026-01-19');
    const { rows } = await read({ listening }, { ...SILENT, asWritten: true });
    expect(rows.filter((row) => row.startsWith('B2')).map((row) => row.split(' ')[1])).toEqual([
      '1990-01-08',
      ...weeks('2026-01-05', 3),
    ]);
  });

  it('stays if it is one of many, as in a pilot', async () => {
    const { rows } = await read({ listening: log(...weeks('2019-01-07', 3), ...recent) }, SILENT);
    expect(rows).toHaveLength(2 * 23);
  });

  it('does not make a log of calls seem to cover the weeks between', async () => {
    const files = { history: history(...recent) };
    const { rows, warnings } = await read({ ...files, calls: calls('1990-01-08', recent[18]) });
    expect(rows).toEqual((await read({ ...files, calls: calls(recent[18]) })).rows);
    expect(rows[0]).toBe('B1 2026-01-05 1 _');
    expect(warnings).toContain('Row 2: Left out, as the week of 1990-01-08');
  });

  it('stays in a log of calls if there are states around it', async () => {
    const long = weeks('2024-01-01', 110);
    const { rows } = await read({ history: history(...long), calls: calls(long[1], long[109]) });
    expect(rows.filter((row) => row.endsWith(' 1 1'))).toHaveLength(2);
  });

  it('is a bad row in a history, as one in the future is anywhere', async () => {
    expect(await refusal(read({ history: history('1990-01-08', ...recent) }))).toMatch(
      /row 2, column "period": Few rows are for 1990-01-08/,
    );
    expect(await refusal(read({ listening: log('2090-01-02', ...recent) }, SILENT))).toMatch(
      /row 2, column "date": .* is in the future/,
    );
  });
});
