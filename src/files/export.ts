import { extname } from 'node:path';
import Papa from 'papaparse';
import { InputError } from '../engine/input-error.js';
import { formatCount } from './limits.js';
import { FORMULA } from './tables/formulas.js';

/** Ids and phones must be strings, which stay text. A blank is null, undefined or NaN. */
export type Value = string | number | boolean | null | undefined;

export interface Sheet {
  readonly columns: readonly string[];
  readonly rows: Iterable<readonly Value[]>;
}

const ROWS_AT_ONCE = 5_000;
const SHEET_ROWS = 1_048_576;
const COLUMN_WIDTHS = { least: 10, most: 60 };
/** Excel splits at semicolons in much of the world, which would lay bare a formula in mid-cell. */
const OTHER_SEPARATOR = /[;\t|]/;
/** What XML forbids or changes, what the writer drops, and what could be taken for an escape. */
const LOST_IN_WORKBOOK =
  /[^\P{Cc}\t\n]|[\p{Surrogate}\p{Noncharacter_Code_Point}\u2028\ufffd]|_(?=[xX][\da-fA-F]{4})/gu;

function blanked(value: Value): string | number | boolean | null {
  return value === undefined || Number.isNaN(value) ? null : value;
}

/** The text in pieces, since a large table does not fit in one string. */
function* csvPieces({ columns, rows }: Sheet, newline: string): Generator<string> {
  const quotes = (value: unknown): boolean =>
    typeof value === 'string' && OTHER_SEPARATOR.test(value);
  const lines = (batch: Value[][]): string =>
    Papa.unparse(batch, { newline, quotes, escapeFormulae: FORMULA }) + newline;
  let batch: Value[][] = [[...columns]];
  for (const row of rows) {
    if (batch.length === ROWS_AT_ONCE) {
      yield lines(batch);
      batch = [];
    }
    batch.push(row.map(blanked));
  }
  yield lines(batch);
}

/** For standard output and other programs: no byte-order mark, and \n line ends. */
export function toCsv(sheet: Sheet): string {
  return [...csvPieces(sheet, '\n')].join('');
}

/** For download. Without the byte-order mark, Excel garbles every script but Latin. */
export function toExcelCsv(sheet: Sheet): string {
  return `\ufeff${[...csvPieces(sheet, '\r\n')].join('')}`;
}

function escaped(characters: string): string {
  const hex = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');
  return characters.replace(/[^]/g, (unit) => `_x${hex(unit).toUpperCase()}_`);
}

/** A workbook can hold any character as the likes of _x000D_. */
function workbookText(text: string): string {
  // The writer looks texts up in a plain object, where it would find "constructor" already.
  if (text in Object.prototype) return escaped(text[0]) + text.slice(1);
  return text.replace(LOST_IN_WORKBOOK, escaped);
}

export async function toXlsx(sheet: Sheet): Promise<Buffer> {
  const { default: writeWorkbook } = await import('write-excel-file/node');
  const rows = Array.from(sheet.rows, (row) => row.map(blanked));
  if (rows.length >= SHEET_ROWS) {
    throw new InputError(`A sheet holds at most ${formatCount(SHEET_ROWS)} rows. Choose CSV.`);
  }
  const text = (value: string): { value: string; type: StringConstructor; format: string } => ({
    value: workbookText(value),
    type: String,
    format: '@',
  });
  const header = sheet.columns.map((name) => ({ ...text(name), fontWeight: 'bold' as const }));
  const cells = rows.map((row) =>
    row.map((value) => {
      const isText = typeof value === 'string' || value === Infinity || value === -Infinity;
      return isText ? text(String(value)) : value;
    }),
  );
  const columns = sheet.columns.map((name, position) => {
    const longest = rows.reduce(
      (length, row) => Math.max(length, String(row[position] ?? '').length),
      name.length,
    );
    return { width: Math.min(Math.max(longest + 2, COLUMN_WIDTHS.least), COLUMN_WIDTHS.most) };
  });
  return writeWorkbook([header, ...cells], { columns, stickyRowsCount: 1 }).toBuffer();
}

/**
 * What to write to a path: a workbook if it ends in .xlsx, and otherwise CSV. That has a
 * byte-order mark only where Excel would need one, since many scripts trip over it.
 */
export async function contentFor(path: string, sheet: Sheet): Promise<Buffer | string[]> {
  if (extname(path).toLowerCase() === '.xlsx') return toXlsx(sheet);
  const pieces = [...csvPieces(sheet, '\n')];
  return pieces.some((piece) => /\P{ASCII}/u.test(piece)) ? ['\ufeff', ...pieces] : pieces;
}
