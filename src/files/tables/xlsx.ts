import { zipSync } from 'fflate';
import { buffer } from 'node:stream/consumers';
import readWorkbook from 'read-excel-file/node';
import yauzl from 'yauzl';
import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import { formatBytes, formatCount, LIMITS } from '../limits.js';
import type { Content } from './bytes.js';
import { heldGrid } from './grid.js';
import type { Grid } from './grid.js';

const SHEET_ROWS = 1_048_576;
const MOST_PARTS = 10_000;
const ADDRESS = /\sr\s*=\s*["']([^"'<]*)/g;

function pastLimit(name: string, what: string): InputError {
  return new InputError(`${name} ${what}, the limit for a workbook. Save the sheet as CSV.`);
}

async function bytesOf(content: Content): Promise<Buffer> {
  const blocks: Buffer[] = [];
  let total = 0;
  for await (const block of content.blocks()) {
    total += block.length;
    if (total > LIMITS.workbookBytes) {
      throw pastLimit(content.name, `is over ${formatBytes(LIMITS.workbookBytes)}`);
    }
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

/** yauzl holds each part to its declared size, so the sizes can be trusted before unpacking. */
async function partsOf(bytes: Buffer, name: string): Promise<Map<string, Buffer>> {
  const zip = await yauzl.fromBufferPromise(bytes);
  if (zip.entryCount > MOST_PARTS) throw pastLimit(name, `has over ${MOST_PARTS} parts`);
  const entries: yauzl.Entry[] = [];
  for await (const entry of zip.eachEntry()) {
    if (/\.xml(?:\.rels)?$/.test(entry.fileName)) entries.push(entry);
  }
  if (!entries.some(({ fileName }) => fileName === 'xl/workbook.xml')) {
    throw new InputError(
      `${name} is a zip file but not xlsx. Unpack it, or save it as CSV or xlsx.`,
    );
  }
  const limit = LIMITS.workbookUnpackedBytes;
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > limit) {
    throw pastLimit(name, `unpacks to over ${formatBytes(limit)}`);
  }
  const parts = new Map<string, Buffer>();
  for (const entry of entries) {
    parts.set(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
  }
  return parts;
}

/** The library fills the whole rectangle up to a sheet's furthest cell, however empty it is. */
function cellsSpanned(part: Buffer): number {
  let [rows, columns] = [0, 1];
  for (const [, address] of part.toString('latin1').matchAll(ADDRESS)) {
    const [, letters, digits] = /^([A-Z]*)(\d+)$/.exec(address) ?? [];
    if (!digits || Number(digits) > SHEET_ROWS) return Infinity;
    let column = 0;
    for (const letter of letters) column = 26 * column + parseInt(letter, 36) - 9;
    rows = Math.max(rows, Number(digits));
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

function checkSpan(parts: Map<string, Buffer>, name: string): void {
  let cells = 0;
  for (const part of parts.values()) if (part.includes('sheetData')) cells += cellsSpanned(part);
  if (cells > LIMITS.workbookCells) {
    throw pastLimit(name, `spans over ${formatCount(LIMITS.workbookCells)} cells`);
  }
}

/** Long whole numbers keep their digits; others lose the noise of 0.10000000000000001. */
function numberText(stored: string): string {
  return /^\d+$/.test(stored) ? stored : String(Number(stored));
}

/** A workbook's dates have no zone: the library hands them over as if they were UTC. */
function dateText(date: Date): string {
  const time = 1000 * Math.round(date.getTime() / 1000);
  if (Number.isNaN(time)) return '#NUM!';
  const text = new Date(time).toISOString().replace('T', ' ');
  return text.slice(0, time % DAY_MS === 0 ? 10 : 19);
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return dateText(cell);
  if (typeof cell === 'boolean') return String(cell);
  return typeof cell === 'string' ? cell : '';
}

export async function sheetGrids(content: Content): Promise<Grid[]> {
  const bytes = await bytesOf(content);
  try {
    const parts = await partsOf(bytes, content.name);
    checkSpan(parts, content.name);
    // The library gets only what was checked: its own unzipping believes whatever a header says.
    const checked = zipSync(Object.fromEntries(parts), { level: 0 });
    const sheets = await readWorkbook(Buffer.from(checked.buffer), { parseNumber: numberText });
    return sheets.map(({ sheet, data }) => {
      const cells = data.map((row) => row.map(textOf));
      return heldGrid('sheet', sheet, `xlsx, sheet ${JSON.stringify(sheet)}`, { first: 1, cells });
    });
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InputError(`${content.name} is damaged or cut short. Open it and save it again.`);
  }
}
