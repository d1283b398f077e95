/**
 * Text that a spreadsheet would run. Exports put an apostrophe before it, and one more before
 * such text that has apostrophes already, so that taking one away always restores the original.
 */
export const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** How other systems keep Excel from dropping zeros: ="007". */
const TEXT_FORMULA = /^="([^"]*)"$/;

export function unguarded(cell: string): string {
  if (cell.startsWith("'")) return FORMULA.test(cell) ? cell.slice(1) : cell;
  return cell.startsWith('="') ? cell.replace(TEXT_FORMULA, '$1') : cell;
}
