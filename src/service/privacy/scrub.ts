import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Erasure } from '../beneficiaries/beneficiary.entity.js';
import type { Database } from '../platform/database/database.js';
import { databaseIn } from '../platform/database/embedded-database.js';
import { execute, identifier, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

const JOURNAL_FILE = /^[\dA-F]{24}$/;
/** Captures the number of the table or index that a file is part of. */
const RELATION_FILE = /^(\d+)(?:_[a-z]+)?(?:\.\d+)?$/;

/** A deleted row keeps its bytes until they are overwritten, and the statistics keep samples. */
async function rewriteTables({ db, source }: Database): Promise<void> {
  for (const { tableName } of source.entityMetadatas) {
    await execute(
      db,
      sql`DELETE FROM pg_statistic WHERE starelid = to_regclass(quote_ident(${tableName}))`,
    );
    await execute(db, sql`VACUUM (FULL, ANALYZE) ${identifier(tableName)}`);
  }
  await db.query('VACUUM FULL pg_statistic');
}

async function removeFrom(folder: string, isUnused: (name: string) => boolean): Promise<void> {
  for (const name of (await readdir(folder)).filter(isUnused)) await rm(join(folder, name));
}

/** A checkpoint deletes the journal files before the one in use, and the files of dropped tables. */
async function renewJournal(tx: Db, directory: string): Promise<void> {
  const query = sql`SELECT pg_walfile_name(pg_current_wal_insert_lsn()) AS current`;
  const [{ current }] = await rows<{ current: string }>(tx, query);
  // Release 0.1.0 kept full ones for reuse, under later names.
  await removeFrom(join(directory, 'pg_wal'), (name) => JOURNAL_FILE.test(name) && name > current);
  await tx.query('SELECT pg_switch_wal()');
  await tx.query('CHECKPOINT');
}

/**
 * PostgreSQL never deletes the files of a table that it was making when it was killed. This must
 * follow a checkpoint, which fails on any file that it meant to sync and cannot find.
 */
async function removeOrphans(tx: Db, directory: string): Promise<void> {
  const [{ oid, inUse }] = await rows<{ oid: string; inUse: string[] }>(
    tx,
    sql`SELECT oid::text, ARRAY(SELECT pg_relation_filenode(oid)::text FROM pg_class) AS in_use
        FROM pg_database WHERE datname = current_database()`,
  );
  await removeFrom(join(directory, 'base', oid), (name) => {
    const relation = RELATION_FILE.exec(name)?.[1];
    return relation !== undefined && !inUse.includes(relation);
  });
}

/** Takes those who have been erased out of the embedded database's files. */
export async function scrubErased(database: Database, dataDir: string): Promise<void> {
  const { db, embedded } = database;
  const erased = embedded ? await db.findBy(Erasure, { scrubbed: false }) : [];
  if (erased.length === 0) return;
  await rewriteTables(database);
  // A transaction holds the only session, so no file comes into use while it is being judged.
  await database.transaction(async (tx) => {
    await renewJournal(tx, databaseIn(dataDir));
    await removeOrphans(tx, databaseIn(dataDir));
  });
  const fingerprints = erased.map(({ fingerprint }) => fingerprint);
  await execute(
    db,
    sql`UPDATE erasure SET scrubbed = true WHERE fingerprint = ANY(${fingerprints})`,
  );
}
