import type { PackedTexts } from '../../packed-texts.js';

const KINDS = [undefined, 'date', 'h:mm', 'h:mm:ss'] as const;
/** What a cell's text was made from, if that was a date or a time. */
export type CellKind = (typeof KINDS)[number];

export const PAGE_ROWS = 256;

/**
 * A sheet's cells, from A1 to the furthest that holds something. They must all be kept, as the
 * merged ranges come last in a sheet and a column's dates are judged together. So each is just four
 * bytes: its kind, and the position of its text. Positions count from 0.
 */
export class Cells {
  height = 0;
  width = 0;
  /** By column, the pages of rows that hold anything. Zero is a blank. */
  private readonly columns: ((Uint32Array | undefined)[] | undefined)[] = [];

  constructor(private readonly texts: PackedTexts) {}

  text(row: number, column: number): string {
    const code = this.code(row, column);
    return code === 0 ? '' : this.texts.at(Math.floor(code / KINDS.length) - 1);
  }

  /** The texts of a row, or of the part of it from `left` up to `right` included. */
  row(row: number, left = 0, right = Infinity): string[] {
    const texts: string[] = [];
    const last = Math.min(right, this.width - 1);
    for (let column = left; column <= last; column++) texts.push(this.text(row, column));
    return texts;
  }

  filledIn(row: number): number {
    let count = 0;
    for (let column = 0; column < this.width; column++) if (this.code(row, column) !== 0) count++;
    return count;
  }

  kind(row: number, column: number): CellKind {
    return KINDS[this.code(row, column) % KINDS.length];
  }

  rowsOfKind(column: number, kind: NonNullable<CellKind>): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.height; row++) if (this.kind(row, column) === kind) rows.push(row);
    return rows;
  }

  /** Takes the position of a text that is not empty. */
  place(row: number, column: number, position: number, kind?: CellKind): void {
    this.store(row, column, (position + 1) * KINDS.length + KINDS.indexOf(kind));
  }

  /** The cell keeps its kind. */
  rewrite(row: number, column: number, text: string): void {
    this.place(row, column, this.texts.share(text, undefined), this.kind(row, column));
  }

  copy(row: number, column: number, toRow: number, toColumn: number): void {
    this.store(toRow, toColumn, this.code(row, column));
  }

  clear(row: number, column: number): void {
    this.store(row, column, 0);
  }

  private code(row: number, column: number): number {
    return this.columns[column]?.[Math.floor(row / PAGE_ROWS)]?.[row % PAGE_ROWS] ?? 0;
  }

  private store(row: number, column: number, code: number): void {
    const pages = (this.columns[column] ??= []);
    (pages[Math.floor(row / PAGE_ROWS)] ??= new Uint32Array(PAGE_ROWS))[row % PAGE_ROWS] = code;
    if (row >= this.height) this.height = row + 1;
    if (column >= this.width) this.width = column + 1;
  }
}
