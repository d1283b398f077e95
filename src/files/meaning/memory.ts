import { keyOf } from '../cells/text.js';
import { orderShownBy } from '../cells/times.js';
import type { RememberedColumn } from '../settings.js';
import type { Table } from '../table.js';

/** What a finished reading found out about its columns. */
export function memoryOf(table: Table): RememberedColumn[] {
  const rows = table.firstRows();
  return table.columns.flatMap((column) => {
    const { header, role, reason, learned, decimal, calendarName: calendar, weekNumbers } = column;
    // A column whose every date reads in only one way was never given an order.
    const dateOrder =
      column.dateOrder ?? rows.map((cells) => orderShownBy(column.textIn(cells))).find(Boolean);
    const style = { dateOrder, decimal, calendar, weekNumbers };
    const isJudged = learned !== undefined && learned.cells > 0 && !column.givenBy;
    if (header === '' || (!learned && Object.values(style).every((way) => way === undefined)))
      return [];
    return [{ header, cells: 0, ...learned, ...style, ...(isJudged && { role, reason }) }];
  });
}

/** Takes files oldest first. The one with most cells in a column gives its role, and the latest its style. */
export function mergeMemories(files: readonly (readonly RememberedColumn[])[]): RememberedColumn[] {
  const merged = new Map<string, RememberedColumn>();
  for (const later of files.flat()) {
    const earlier = merged.get(keyOf(later.header)) ?? later;
    merged.set(keyOf(later.header), {
      ...(later.cells >= earlier.cells ? later : earlier),
      marks: later.marks ?? earlier.marks,
      blanks: later.blanks?.length ? later.blanks : earlier.blanks,
      dateOrder: later.dateOrder ?? earlier.dateOrder,
      decimal: later.decimal ?? earlier.decimal,
      calendar: later.calendar ?? earlier.calendar,
      weekNumbers: later.weekNumbers ?? earlier.weekNumbers,
    });
  }
  return [...merged.values()];
}
