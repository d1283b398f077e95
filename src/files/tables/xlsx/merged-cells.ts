import { HEAD_ROWS } from '../grid.js';
import type { ColumnWarning } from '../grid.js';
import type { Archive } from './archive.js';
import type { Worksheet } from './worksheet.js';

const CAPTIONS =
  'has rows that are merged across the table. They were skipped, as captions. If one says something of the people below it, put that in a column.';

/** The rows that head a table: any group headings, and under them the columns' own. */
export interface Headings {
  readonly top: number;
  readonly bottom: number;
  /** How many columns the table fills. */
  readonly width: number;
}

function filledIn(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== '').length;
}

/** Found by shape alone: they start at the first row of several values that spans the table. */
export function headingsOf({ rows, merged }: Worksheet): Headings {
  const counts = rows.slice(0, HEAD_ROWS).map(filledIn);
  const width = Math.max(0, ...counts);
  const wide = merged.filter(({ top, left, right }) => top < HEAD_ROWS && right > left);
  const covered = (row: number): number =>
    wide.reduce((sum, { top, left, right }) => sum + (top === row ? right - left : 0), counts[row]);
  const top = counts.findIndex(
    (count, row) => count >= Math.min(2, width) && covered(row) > width / 2,
  );
  const endsGroup = (row: number): boolean =>
    wide.some(
      ({ bottom, left, right }) =>
        bottom === row && filledIn(rows.at(row + 1)?.slice(left, right + 1) ?? []) > 1,
    );
  let bottom = top;
  while (endsGroup(bottom)) bottom++;
  return { top, bottom, width };
}

/**
 * A sheet stores a merged range's value in its first cell only. In the data, it is copied to the
 * other cells, but not into a row with nothing of its own, which only makes the row above taller,
 * nor into a column with no heading, which only makes its neighbour wider.
 */
export function spreadMerged(
  { rows, merged }: Worksheet,
  headings: Headings,
  archive: Archive,
): ColumnWarning[] {
  const counts = rows.map(filledIn);
  const names = rows.at(headings.bottom) ?? [];
  const captions = new Set<number>();

  for (const { top, left, bottom, right } of merged) {
    const text = top < 0 ? undefined : rows.at(top)?.at(left);
    if (!text || top < headings.top) continue;
    if (top < headings.bottom && bottom >= headings.bottom) {
      // A heading that stands beside a group belongs with the headings under that group.
      rows[top][left] = '';
      names[left] = text;
    }
    // The last row of headings is let through: under a wide heading it may be a row of data.
    if (top === headings.top || top < headings.bottom) continue;

    const spanned = names.slice(left, right + 1);
    if (counts[top] === 1 && filledIn(spanned) > Math.max(1, headings.width / 2)) {
      rows[top][left] = '';
      captions.add(left);
      continue;
    }
    const covered = rows.slice(top, bottom + 1);
    // Ranges that overlap could ask for the same cells without end.
    archive.countCells(covered.length * spanned.length - 1);
    for (const cells of covered.filter((_, below) => counts[top + below] > 0)) {
      spanned.forEach((name, across) => {
        if (name !== '' || across === 0) cells[left + across] = text;
      });
    }
  }
  return [...captions].map((position) => ({ position, text: CAPTIONS }));
}
