import type { Cells } from './cells.js';

/**
 * Excel takes a typed 0:05 for five minutes, where five seconds were meant. Handed on as it is
 * shown, it is read as it would be in CSV: m:ss as a length, and h:mm as a time of day.
 */
export function showClocksAsTyped(cells: Cells, column: number): void {
  const short = cells.rowsOfKind(column, 'h:mm');
  const hasSeconds = (row: number): boolean => !cells.text(row, column).endsWith(':00');
  // Seconds that the format hides were not typed, and show that the column holds true lengths.
  if (short.length === 0 || short.some(hasSeconds)) return;
  // Excel adds seconds of its own to a typed 25:10, as it is longer than a day.
  const long = cells
    .rowsOfKind(column, 'h:mm:ss')
    .filter((row) => parseInt(cells.text(row, column)) >= 24 && !hasSeconds(row));
  for (const row of [...short, ...long]) {
    cells.rewrite(row, column, cells.text(row, column).slice(0, -3));
  }
}
