import { faultAt } from '../../files/report.js';
import { ERASED_ROW } from '../imports/bad-rows.js';
import { BadRow, Import } from '../imports/import.entity.js';
import { isTelling, KeyedRow } from '../imports/keyed-row.js';
import { execute, ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Identity } from './identity.js';

/*
 * What is kept about imports, apart from their uploads: bad rows, errors and the names of files.
 */

/** Every fault of the rows that pass a test. A row's cells are with its first. */
async function faultsWhere(
  db: Db,
  programId: string,
  isWanted: (row: KeyedRow, upload: Import) => boolean,
): Promise<BadRow[]> {
  const uploads = await rows<Import>(
    db,
    sql`SELECT id, kind, report FROM import i WHERE program_id = ${programId}
        AND EXISTS (SELECT FROM bad_row WHERE import_id = i.id) ORDER BY serial`,
  );
  const found: BadRow[][] = [];
  for (const upload of uploads) {
    const roles = upload.report?.columns.map(({ role }) => role) ?? [];
    const query = sql`SELECT * FROM bad_row WHERE import_id = ${upload.id} ORDER BY serial`;
    const faults = await rows<BadRow>(db, query);
    const wanted = faults.filter(({ cells }) => isWanted(new KeyedRow(cells, roles), upload));
    const numbers = new Set(wanted.map(({ row }) => row));
    found.push(faults.filter(({ row }) => numbers.has(row)));
  }
  return found.flat();
}

export async function badRowsOf(db: Db, identity: Identity): Promise<object[]> {
  const { programId } = identity.person;
  const faults = await faultsWhere(db, programId, (row, { kind }) => identity.owns(row, kind));
  return faults.map(({ importId, row, header: column, message, cells }) => {
    return { importId, row, column, message, cells };
  });
}

/** The imports whose files were named after her. */
export async function filesNamedAfter(
  db: Db,
  identity: Identity,
): Promise<{ importId: string; fileName: string }[]> {
  const named = await rows<{ importId: string; fileName: string }>(
    db,
    sql`SELECT id AS import_id, file_name FROM import
        WHERE program_id = ${identity.person.programId} AND file_name IS NOT NULL ORDER BY serial`,
  );
  const hers: typeof named = [];
  for (const one of named) if (await identity.isInFileName(db, one.fileName)) hers.push(one);
  return hers;
}

async function replaceInErrors(
  tx: Db,
  programId: string,
  [text, replacement]: readonly [string, string],
  importId?: string,
): Promise<void> {
  const tables = [
    [sql`import`, sql`id::text`],
    [sql`job`, sql`payload->>'importId'`],
  ];
  for (const [table, itsImport] of tables) {
    await execute(
      tx,
      sql`UPDATE ${table} SET error = replace(error, ${text}, ${replacement})
          WHERE program_id = ${programId} AND strpos(error, ${text}) > 0
            AND ${ifGiven(importId, sql`${itsImport} = ${importId}`)}`,
    );
  }
}

/** Her bad rows stay counted, but say no more than that. */
export async function eraseFromImportRecords(tx: Db, identity: Identity): Promise<void> {
  const { programId, id } = identity.person;
  const faults = await faultsWhere(
    tx,
    programId,
    (row, { kind }) => identity.owns(row, kind) || identity.mayOwn(row),
  );
  for (const { serial, importId, row, header: column, message } of faults) {
    await tx.update(BadRow, { serial }, { message: ERASED_ROW, cells: [] });
    // An import's error repeats its first fault, which may quote a cell.
    const inError = (text: string): string => faultAt('', { row, column, message: text }).message;
    await replaceInErrors(tx, programId, [inError(message), inError(ERASED_ROW)], importId);
  }
  if (isTelling(id)) await replaceInErrors(tx, programId, [JSON.stringify(id), 'The value']);
  for (const { importId } of await filesNamedAfter(tx, identity)) {
    await tx.update(Import, { id: importId }, { fileName: null });
  }
}
