import { InputError } from '../../engine/input-error.js';
import type { ReadSettings } from '../../files/settings.js';
import type { Source } from '../../files/source.js';
import { Table } from '../../files/table.js';
import { serviceActor } from '../access/principal.js';
import { erasedIds } from '../beneficiaries/current.js';
import { Import } from '../imports/import.entity.js';
import { packTable } from '../imports/kept-table.js';
import { KeyedRow } from '../imports/keyed-row.js';
import { readSettings } from '../imports/read-settings.js';
import { saveSample, takeSample } from '../imports/samples.js';
import { loadUpload } from '../imports/upload-source.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { deleteFile, replaceFile } from '../storage/stored-files.js';
import type { Identity } from './identity.js';

/** An upload is searched in memory, while the program's outcomes wait. */
const MOST_BYTES_SEARCHED = 100e6;

interface Search {
  readonly source: Source;
  readonly settings: ReadSettings;
  readonly table: Table;
  /** Her rows, by number. */
  readonly hers: Map<number, readonly string[]>;
  /** The rows above the header that mention her. */
  readonly titles: number[];
  /** Whether anyone else's rows would be left, and none of hers among them. */
  readonly canBeKept: boolean;
}

/** The imports that have not landed, and still have their uploads. */
function keptUploads(db: Db, programId: string): Promise<Import[]> {
  return rows(
    db,
    sql`SELECT i.* FROM import i JOIN stored_file f ON f.id = file_id
        WHERE i.program_id = ${programId} ORDER BY serial`,
  );
}

async function readThrough(
  source: Source,
  settings: ReadSettings,
  { kind, report }: Import,
  identity: Identity,
): Promise<Search> {
  const table = await Table.open(source, kind, settings);
  const { grid, row: headerRow } = table.header;
  // A finished reading has judged the columns by their values too.
  const roles = (report?.columns ?? table.columns).map(({ role }) => role);
  const [hers, titles] = [new Map<number, readonly string[]>(), [] as number[]];
  let [hasOthers, isInDoubt] = [false, false];
  for await (const { first, cells: batch } of grid.rows()) {
    for (const [position, cells] of batch.entries()) {
      const [number, row] = [first + position, new KeyedRow(cells, roles)];
      if (number === headerRow) {
        // In a file with no header, the row that was taken for one is a person's.
        isInDoubt ||= !row.hasKey && identity.owns(row, kind);
      } else if (number < headerRow) {
        if (cells.some((cell) => identity.isMentionedIn(cell))) titles.push(number);
      } else if (identity.owns(row, kind)) hers.set(number, cells);
      else {
        hasOthers ||= cells.some((cell) => cell.trim() !== '');
        isInDoubt ||= identity.mayOwn(row);
      }
    }
  }
  return { source, settings, table, hers, titles, canBeKept: hasOthers && !isInDoubt };
}

/** Undefined if the upload is too large, or cannot be read as a table. */
async function search(
  db: Db,
  program: Program,
  upload: Import,
  identity: Identity,
): Promise<Search | undefined> {
  if (upload.size > MOST_BYTES_SEARCHED) return undefined;
  const settings = await readSettings(db, serviceActor(upload.createdAt), program, upload);
  try {
    return await readThrough(await loadUpload(db, upload), settings, upload, identity);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export async function rowsInKeptUploads(
  db: Db,
  program: Program,
  identity: Identity,
): Promise<object[]> {
  const found: object[] = [];
  for (const upload of await keptUploads(db, program.id)) {
    const { hers = [] } = (await search(db, program, upload, identity)) ?? {};
    for (const [row, cells] of hers) found.push({ importId: upload.id, row, cells });
  }
  return found;
}

function contentWithout({ source, table, hers, titles }: Search): AsyncIterable<Buffer> | Buffer[] {
  if (!('objects' in source)) {
    return packTable(table.header.grid, table.settings, new Set([...hers.keys(), ...titles]));
  }
  const objects = source.objects.map((object, position) => (hers.has(position + 1) ? {} : object));
  return [Buffer.from(JSON.stringify(objects))];
}

async function rewrite(tx: Db, program: Program, upload: Import, found: Search): Promise<void> {
  const { id: fileId, size } = await replaceFile(tx, upload.fileId, contentWithout(found));
  // The checksum stays, so that the file is still known if it is uploaded again.
  const stored = { fileId, size, erasedRows: (upload.erasedRows ?? 0) + found.hers.size };
  await tx.update(Import, { id: upload.id }, stored);
  const source = await loadUpload(tx, Object.assign(upload, stored));
  const reading = { source, program, settings: found.settings };
  const sample = await takeSample({ ...reading, isErased: await erasedIds(tx, program) }, upload);
  if (sample) await saveSample(tx, fileId, sample);
}

/** Takes her rows out of each upload that may yet be applied. One that cannot be rid of her goes. */
export async function eraseFromKeptUploads(
  tx: Db,
  program: Program,
  identity: Identity,
): Promise<void> {
  for (const upload of await keptUploads(tx, program.id)) {
    const found = await search(tx, program, upload, identity);
    if (!found?.canBeKept) {
      await deleteFile(tx, upload.fileId);
      continue;
    }
    // A workbook can name her in another sheet, a comment, or a string that no cell uses.
    const isWorkbook = found.table.header.grid.kind === 'sheet' && upload.erasedRows === null;
    if (isWorkbook || found.hers.size + found.titles.length > 0) {
      await rewrite(tx, program, upload, found);
    }
  }
}
