import type { Archive, Attributes, XmlReader } from './archive.js';
import { valueOf } from './values.js';
import type { StoredCell, Value } from './values.js';
import { isStringText } from './workbook.js';
import type { Workbook } from './workbook.js';

const SHEET_ROWS = 1_048_576;
const ADDRESS = /^\$?([A-Z]{1,3})\$?(\d*)$/i;

/** Positions count from 0, and the last row and column are included. */
export interface Range {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** The rows at which a column has each special kind of cell. */
export type SpecialRows = Record<NonNullable<Value['kind']> | 'formula with no result', number[]>;

export interface Worksheet {
  /** A rectangle from A1 to the furthest cell that holds something. */
  readonly rows: string[][];
  readonly merged: readonly Range[];
  /** By column. */
  readonly special: ReadonlyMap<number, SpecialRows>;
}

/** The row is -1 where the address names only a column. */
function placeOf(address: string): { row: number; column: number } {
  const parts = ADDRESS.exec(address);
  if (!parts) throw new Error('A cell has no real address.');
  let column = 0;
  for (const letter of parts[1]) column = 26 * column + parseInt(letter, 36) - 9;
  return { row: Number(parts[2]) - 1, column: column - 1 };
}

function rangeOf(addresses: string): Range {
  const [first, last = first] = addresses.split(':').map(placeOf);
  return { top: first.row, left: first.column, bottom: last.row, right: last.column };
}

/** A row or a cell that gives no address comes straight after the one before it. */
class SheetReader implements XmlReader {
  private readonly rows: (string[] | undefined)[] = [];
  private readonly merged: Range[] = [];
  private readonly special = new Map<number, SpecialRows>();
  private row = -1;
  private column = -1;
  private width = 0;
  private cell?: StoredCell;
  private hasFormula = false;

  constructor(
    private readonly archive: Archive,
    private readonly workbook: Workbook,
  ) {}

  open(tag: string, attributes: Attributes, parent: string | undefined): void {
    if (tag === 'c' && parent === 'row') this.openCell(attributes);
    else if (tag === 'f') this.hasFormula = true;
    // Some programs store an inline string twice, the first time as the cell's value.
    else if (tag === 'is' && this.cell) this.cell.value = '';
    else if (tag === 'row' && parent === 'sheetData') {
      this.moveTo(attributes.r ? Number(attributes.r) - 1 : this.row + 1, -1);
    } else if (tag === 'mergeCell' && attributes.ref) this.merged.push(rangeOf(attributes.ref));
  }

  text(text: string, tag: string | undefined, parent: string | undefined): void {
    if (!this.cell) return;
    if (tag === 'v' || isStringText(tag, parent)) this.cell.value += text;
  }

  close(tag: string): void {
    if (tag !== 'c' || !this.cell) return;
    const { text, kind } = valueOf(this.cell, this.workbook);
    if (text !== '') this.put(text);
    if (kind) this.mark(kind);
    if (text === '' && this.hasFormula && this.cell.type === 'n') {
      this.mark('formula with no result');
    }
    this.cell = undefined;
  }

  finish(): Worksheet {
    const blank = new Array<string>(this.width).fill('');
    const rows = Array.from(this.rows, (cells = blank) => {
      while (cells.length < this.width) cells.push('');
      return cells;
    });
    return { rows, merged: this.merged, special: this.special };
  }

  private moveTo(row: number, column: number): void {
    if (row >= SHEET_ROWS) this.archive.countCells(Infinity);
    if (!Number.isInteger(row) || row < 0) throw new Error('A row has no real number.');
    this.row = row;
    this.column = column;
  }

  private openCell({ r: address, s: style = '0', t: type = 'n' }: Attributes): void {
    const { row, column } = address ? placeOf(address) : { row: -1, column: this.column + 1 };
    this.moveTo(row < 0 ? this.row : row, column);
    this.cell = { type, style: this.workbook.styles[Number(style)] ?? 'number', value: '' };
    this.hasFormula = false;
  }

  private put(text: string): void {
    const height = Math.max(this.rows.length, this.row + 1);
    const width = Math.max(this.width, this.column + 1);
    this.archive.countCells(height * width - this.rows.length * this.width);
    this.width = width;
    const cells = (this.rows[this.row] ??= []);
    while (cells.length < this.column) cells.push('');
    cells[this.column] = text;
  }

  private mark(kind: keyof SpecialRows): void {
    let rows = this.special.get(this.column);
    if (!rows) {
      rows = { date: [], 'h:mm': [], 'h:mm:ss': [], 'formula with no result': [] };
      this.special.set(this.column, rows);
    }
    rows[kind].push(this.row);
  }
}

export async function readWorksheet(
  archive: Archive,
  workbook: Workbook,
  path: string,
): Promise<Worksheet> {
  const reader = new SheetReader(archive, workbook);
  await archive.read(path, reader);
  return reader.finish();
}
