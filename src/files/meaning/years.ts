import { numberOfPeriod } from '../cells/periods.js';
import { isBlank, keyOf, plain } from '../cells/text.js';
import type { Table } from '../table.js';

const LAST_WEEK = 53;

/** A year is read only beside the numbers of its weeks. */
export function judgeYear(table: Table): void {
  const [year, period] = [table.column('year'), table.column('period')];
  if (!year || !period || year.givenBy) return;
  const rows = table.firstRows().filter((cells) => !isBlank(plain(period.textIn(cells))));
  const isWeek = (cells: readonly string[]): boolean =>
    (numberOfPeriod(period.textIn(cells)) ?? Infinity) <= LAST_WEEK &&
    /^20\d\d\b/.test(plain(year.textIn(cells)));
  const isNumbering =
    table.settings.periods === 'integers' || (keyOf(period.header) === 'period' && !period.givenBy);
  if (isNumbering || 2 * rows.filter(isWeek).length <= rows.length) {
    year.leaveOut('likely', `${period.header} does not number the weeks of a year`);
  }
}
