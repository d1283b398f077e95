/** Consecutive rows, numbered as a spreadsheet would show them. */
export interface Rows {
  readonly first: number;
  readonly cells: readonly (readonly string[])[];
  /** In all the cells together, at most; if known. */
  readonly characters?: number;
}

export interface ColumnWarning {
  readonly position: number;
  /** It reads after the column's quoted header. */
  readonly text: string;
  /** Set if the cells could not be mended, so that to use them would be a guess. */
  readonly needsAnswer?: boolean;
}

/** One way to see a source as rows of text: a sheet, or a text file cut at one separator. */
export interface Grid {
  readonly kind: 'text' | 'sheet' | 'json';
  /** The separator, or the sheet's name. */
  readonly label: string;
  /** Enough rows to find the header in. */
  readonly head: Rows;
  readonly warnings?: readonly ColumnWarning[];
  format(): string;
  rows(): AsyncIterable<Rows> | Iterable<Rows>;
}

export const HEAD_ROWS = 100;
const BATCH_ROWS = 2_000;

/** A grid that is in memory already. */
export function heldGrid(kind: Grid['kind'], label: string, format: string, all: Rows): Grid {
  const slice = (from: number, count: number): Rows => ({
    first: all.first + from,
    cells: all.cells.slice(from, from + count),
  });
  return {
    kind,
    label,
    head: slice(0, HEAD_ROWS),
    format: () => format,
    *rows() {
      for (let from = 0; from < all.cells.length; from += BATCH_ROWS) yield slice(from, BATCH_ROWS);
    },
  };
}
