import { constants, gunzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import type { TestService } from './service.js';

function textOf(cell: unknown): string {
  if (!Buffer.isBuffer(cell)) return JSON.stringify(cell);
  // A long file is stored in chunks, of which the first is unpacked as far as it goes.
  if (cell[0] === 0x1f && cell[1] === 0x8b)
    return textOf(gunzipSync(cell, { finishFlush: constants.Z_SYNC_FLUSH }));
  if (cell.toString('latin1', 0, 4) === 'PK\x03\x04') {
    return Buffer.concat(Object.values(unzipSync(cell))).toString();
  }
  // Without its zero bytes, text in UTF-16 can be searched too.
  return cell.toString().replaceAll('\0', '');
}

/** By table, the names of its columns, as the database itself gives them. */
export async function columnsByTable(t: TestService): Promise<Record<string, string[]>> {
  const tables = await t.query(
    `SELECT table_name::text, json_agg(column_name) AS columns FROM information_schema.columns
     WHERE table_schema = 'public' GROUP BY 1 ORDER BY 1`,
  );
  return Object.fromEntries(tables.map(({ table_name: name, columns }) => [name, columns]));
}

/** Every cell of every table as one text, with what is packed unpacked. */
export async function wholeDatabase(t: TestService): Promise<string> {
  const cells: unknown[] = [];
  for (const table of Object.keys(await columnsByTable(t))) {
    cells.push(...(await t.query(`SELECT * FROM ${table}`)).flatMap(Object.values));
  }
  return cells.map(textOf).join();
}
