import { toExcelCsv, toXlsx } from '../../../files/export.js';
import type { Sheet } from '../../../files/export.js';

export interface SheetTask {
  readonly sheet: Sheet;
  readonly format: 'csv' | 'xlsx';
}

export default async function write({ sheet, format }: SheetTask): Promise<Uint8Array> {
  return format === 'xlsx' ? toXlsx(sheet) : Buffer.from(toExcelCsv(sheet));
}
