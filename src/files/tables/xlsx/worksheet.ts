import type { Archive, Attributes, XmlReader } from './archive.js';
import { Cells, PAGE_ROWS } from './cells.js';
import { valueOf } from './values.js';
import type { StoredCell, Value } from './values.js';
import { extended, isStringText } from './workbook.js';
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

export interface Worksheet {
  readonly cells: Cells;
  readonly merged: readonly Range[];
  /** The columns that have a date, a time or a formula with no result. */
  readonly special: ReadonlySet<number>;
  /** By column, the last row that has a formula with no result. */
  readonly lastWithNoResult: ReadonlyMap<number, number>;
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
class SheetReader implements XmlReader, Worksheet {
  readonly cells: Cells;
  readonly merged: Range[] = [];
  readonly special = new Set<number>();
  readonly lastWithNoResult = new Map<number, number>();
  private row = -1;
  private column = -1;
  /** The cells that have been counted against the limit. */
  private span = 0;
  private cell?: StoredCell;
  private hasFormula = false;

  constructor(
    private readonly archive: Archive,
    private readonly workbook: Workbook,
  ) {
    this.cells = new Cells(workbook.texts);
  }

  open(tag: string, attributes: Attributes, parent: string | undefined): void {
    if (tag === 'c' && parent === 'row') this.openCell(attributes);
    else if (tag === 'f') this.hasFormula = true;
    // Some programs store an inline string twice, the first time as the cell's value.
    else if (tag === 'is' && this.cell) this.cell.value = '';
    else if (tag === 'row' && parent === 'sheetData') {
      this.moveTo(attributes.r ? Number(attributes.r) - 1 : this.row + 1, -1);
    } else if (tag === 'mergeCell' && attributes.ref) {
      this.archive.countMergedRange();
      this.merged.push(rangeOf(attributes.ref));
    }
  }

  text(text: string, tag: string | undefined, parent: string | undefined): void {
    if (!this.cell) return;
    if (tag === 'v' || isStringText(tag, parent)) this.cell.value = extended(this.cell.value, text);
  }

  close(tag: string): void {
    if (tag !== 'c' || !this.cell) return;
    const { row, column, lastWithNoResult } = this;
    const value = valueOf(this.cell, this.workbook);
    if (value.text !== '') this.put(value);
    else if (this.hasFormula && this.cell.type === 'n') {
      this.special.add(column);
      lastWithNoResult.set(column, Math.max(row, lastWithNoResult.get(column) ?? 0));
    }
    this.cell = undefined;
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

  private put({ text, kind, position = this.workbook.texts.share(text, undefined) }: Value): void {
    const { cells, row, column } = this;
    const span = Math.max(cells.height, row + 1, PAGE_ROWS) * Math.max(cells.width, column + 1);
    this.archive.countCells(span - this.span);
    this.span = span;
    cells.place(row, column, position, kind);
    if (kind) this.special.add(column);
  }
}

export async function readWorksheet(
  archive: Archive,
  workbook: Workbook,
  path: string,
): Promise<Worksheet> {
  const reader = new SheetReader(archive, workbook);
  await archive.read(path, reader);
  return reader;
}
