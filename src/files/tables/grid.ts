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
const BATCH_CELLS = 10_000;

/** Rows that are in memory in some smaller form, and are spelled out only when they are asked for. */
export interface HeldRows {
  readonly first: number;
  readonly count: number;
  readonly width: number;
  /** Positions count from 0. */
  at(position: number): readonly string[];
  /** A batch that has only such rows is left out. */
  isEmpty?(position: number): boolean;
}

export function heldGrid(kind: Grid['kind'], label: string, format: string, held: HeldRows): Grid {
  const positions = (from: number, most: number): number[] =>
    Array.from({ length: Math.min(most, held.count - from) }, (_, i) => from + i);
  const rowsAt = (some: readonly number[]): Rows => ({
    first: held.first + (some.at(0) ?? 0),
    cells: some.map((position) => held.at(position)),
  });
  const batchRows = Math.ceil(BATCH_CELLS / Math.max(1, held.width));
  return {
    kind,
    label,
    head: rowsAt(positions(0, HEAD_ROWS)),
    format: () => format,
    *rows() {
      for (let from = 0; from < held.count; from += batchRows) {
        const batch = positions(from, batchRows);
        if (!batch.every((position) => held.isEmpty?.(position))) yield rowsAt(batch);
      }
    },
  };
}
