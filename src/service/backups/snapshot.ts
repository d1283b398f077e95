import { randomBytes } from 'node:crypto';
import type pg from 'pg';
import type { DataSource, QueryRunner } from 'typeorm';
import { InputError } from '../../engine/input-error.js';
import { appliedMigrations } from '../platform/database/migrate.js';
import { commaSeparated, execute, identifier, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Batch, Snapshot } from './format.js';
import { sequencesOf, tablesOf } from './tables.js';
import type { Table } from './tables.js';

const ROWS_AT_ONCE = 1000;
/** Rows with a `bytea` may hold megabytes each. */
const BLOBS_AT_ONCE = 8;

const UNPARSED = { getTypeParser: () => (text: string) => text };

/** Whatever the server's own settings are, values must be written in full and in one way. */
const TEXT_FORMS = `SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres;
  SET LOCAL TimeZone = UTC; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex`;

type Cursor = Table & { readonly cursor: string };

async function declareCursors(tx: Db, prefix: string, held: boolean): Promise<Cursor[]> {
  const cursors = (await tablesOf(tx)).map((table, i) => ({ ...table, cursor: `${prefix}_${i}` }));
  const hold = held ? sql`WITH HOLD` : sql``;
  for (const { cursor, name, columns } of cursors) {
    const values = commaSeparated(columns.map((column) => identifier(column.name)));
    await execute(
      tx,
      sql`DECLARE ${identifier(cursor)} NO SCROLL CURSOR ${hold} FOR SELECT ${values} FROM ${identifier(name)}`,
    );
  }
  return cursors;
}

/** Also those of a backup that was killed, which the embedded session would keep until it ends. */
async function closeCursors(db: Db, prefix: string): Promise<void> {
  const query = sql`SELECT name FROM pg_cursors WHERE is_holdable
                    AND (starts_with(name, ${prefix}) OR creation_time < now() - interval '6 hours')`;
  for (const { name } of await rows<{ name: string }>(db, query)) {
    await execute(db, sql`CLOSE ${identifier(name)}`);
  }
}

async function* fetchBatches(
  runner: QueryRunner,
  cursors: readonly Cursor[],
): AsyncGenerator<Batch> {
  const client = (await runner.connect()) as pg.PoolClient;
  for (const { cursor, name, columns } of cursors) {
    const count = columns.some(({ type }) => type === 'bytea') ? BLOBS_AT_ONCE : ROWS_AT_ONCE;
    const fetch = {
      text: `FETCH ${count} FROM ${cursor}`,
      rowMode: 'array',
      types: UNPARSED,
    } as const;
    const heading = { table: name, columns: columns.map((column) => column.name) };
    for (let fetched = count; fetched === count;) {
      const batch = (await client.query<(string | null)[]>(fetch)).rows;
      fetched = batch.length;
      if (fetched > 0) yield { ...heading, rows: batch };
    }
  }
}

/**
 * Reads every table as of one moment. PostgreSQL keeps a transaction open for that. The embedded
 * database has one session for everyone, so there the transaction only sets a copy of the rows
 * aside, in held cursors, and requests go on while those are read.
 */
export async function withSnapshot<T>(
  source: DataSource,
  embedded: boolean,
  use: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const runner = source.createQueryRunner();
  const { manager } = runner;
  const prefix = `backup_${randomBytes(8).toString('hex')}`;
  try {
    await runner.startTransaction('REPEATABLE READ');
    await runner.query(TEXT_FORMS);
    await runner.query('SET LOCAL idle_in_transaction_session_timeout = 0');
    const migrations = await appliedMigrations(manager);
    if (migrations.length === 0) throw new InputError('This database holds no Callplan data.');
    const cursors = await declareCursors(manager, prefix, embedded);
    const sequences = await sequencesOf(manager);
    if (embedded) await runner.commitTransaction();
    return await use({ migrations, sequences, batches: () => fetchBatches(runner, cursors) });
  } finally {
    const ending = runner.isTransactionActive
      ? runner.rollbackTransaction()
      : closeCursors(manager, prefix);
    // If the connection was lost, the first error says so better.
    await ending.catch(() => undefined);
    await runner.release();
  }
}
