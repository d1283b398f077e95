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
export function headingsOf({ cells, merged }: Worksheet): Headings {
  const counts = Array.from({ length: Math.min(cells.height, HEAD_ROWS) }, (_, row) =>
    cells.filledIn(row),
  );
  const width = Math.max(0, ...counts);
  const wide = merged.filter(({ top, left, right }) => top < HEAD_ROWS && right > left);
  const covered = (row: number): number =>
    wide.reduce((sum, { top, left, right }) => sum + (top === row ? right - left : 0), counts[row]);
  const top = counts.findIndex(
    (count, row) => count >= Math.min(2, width) && covered(row) > width / 2,
  );
  const endsGroup = (row: number): boolean =>
    wide.some(
      ({ bottom, left, right }) => bottom === row && filledIn(cells.row(row + 1, left, right)) > 1,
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
  { cells, merged }: Worksheet,
  headings: Headings,
  archive: Archive,
): ColumnWarning[] {
  if (merged.length === 0) return [];
  const counts = new Uint16Array(cells.height).map((_, row) => cells.filledIn(row));
  const captions = new Set<number>();

  for (const { top, left, bottom, right } of merged) {
    if (top < headings.top || cells.text(top, left) === '') continue;
    if (top < headings.bottom && bottom >= headings.bottom) {
      // A heading that stands beside a group belongs with the headings under that group.
      cells.copy(top, left, headings.bottom, left);
      cells.clear(top, left);
    }
    // The last row of headings is let through: under a wide heading it may be a row of data.
    if (top === headings.top || top < headings.bottom) continue;

    const spanned = cells.row(headings.bottom, left, right);
    if (counts[top] === 1 && filledIn(spanned) > Math.max(1, headings.width / 2)) {
      cells.clear(top, left);
      captions.add(left);
      continue;
    }
    const last = Math.min(bottom, cells.height - 1);
    // Ranges that overlap could ask for the same cells without end.
    archive.countCells(Math.max(1, last - top + 1) * Math.max(1, spanned.length) - 1);
    for (let row = top; row <= last; row++) {
      if (counts[row] === 0) continue;
      spanned.forEach((name, across) => {
        if (name !== '' || across === 0) cells.copy(top, left, row, left + across);
      });
    }
  }
  return [...captions].map((position) => ({ position, text: CAPTIONS }));
}
