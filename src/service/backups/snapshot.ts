import { randomBytes } from 'node:crypto';
import type pg from 'pg';
import type { DataSource } from 'typeorm';
import { InputError } from '../../engine/input-error.js';
import { appliedMigrations } from '../platform/database/migrate.js';
import { commaSeparated, execute, identifier, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { BATCH_BYTES } from './format.js';
import type { Batch, Snapshot } from './format.js';
import { sequencesOf, tablesOf } from './tables.js';
import type { Table } from './tables.js';

const ROWS_AT_ONCE = 1000;

const UNPARSED = { getTypeParser: () => (text: string) => text };

/** Whatever the server's own settings are, values must be written in full and in one way. */
const TEXT_FORMS = `SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres;
  SET LOCAL TimeZone = UTC; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex`;
/** Two scans of a table then meet its rows in the same order. */
const SAME_ORDER = 'SET LOCAL synchronize_seqscans = off';

/** A second cursor runs ahead with each row's size, so that no fetch brings more than a batch. */
type Cursors = Table & { readonly values: string; readonly sizes: string };

/** The stored size is free to ask for, and near enough unless the value is compressed. */
function sizeOf(column: Sql): Sql {
  return sql`CASE WHEN pg_column_compression(${column}) IS NULL
               THEN coalesce(pg_column_size(${column}), 0) ELSE octet_length(${column}::text) END`;
}

async function declareCursors(tx: Db, prefix: string, held: boolean): Promise<Cursors[]> {
  const tables = (await tablesOf(tx)).map((table, i) => {
    return { ...table, values: `${prefix}_values_${i}`, sizes: `${prefix}_sizes_${i}` };
  });
  const hold = held ? sql`WITH HOLD` : sql``;
  for (const table of tables) {
    const declare = (cursor: string, selected: Sql): Promise<void> =>
      execute(
        tx,
        sql`DECLARE ${identifier(cursor)} NO SCROLL CURSOR ${hold}
            FOR SELECT ${selected} FROM ${identifier(table.name)}`,
      );
    const columns = table.columns.map(({ name }) => identifier(name));
    await declare(table.values, commaSeparated(columns));
    await declare(
      table.sizes,
      columns.map(sizeOf).reduce((sum, size) => sql`${sum} + ${size}`),
    );
  }
  return tables;
}

async function closeCursors(db: Db, prefix: string): Promise<void> {
  const query = sql`SELECT name FROM pg_cursors WHERE starts_with(name, ${prefix})`;
  for (const { name } of await rows<{ name: string }>(db, query)) {
    await execute(db, sql`CLOSE ${identifier(name)}`);
  }
}

/** How many of these rows go in each batch. */
function* batchLengths(sizes: readonly number[]): Generator<number> {
  let [length, bytes] = [0, 0];
  for (const size of sizes) {
    length++;
    bytes += size;
    if (bytes < BATCH_BYTES) continue;
    yield length;
    [length, bytes] = [0, 0];
  }
  if (length > 0) yield length;
}

async function* fetchBatches(db: Db, tables: readonly Cursors[]): AsyncGenerator<Batch> {
  const client = (await db.queryRunner?.connect()) as pg.PoolClient;
  const fetch = async (count: number, cursor: string): Promise<(string | null)[][]> => {
    const text = `FETCH ${count} FROM ${cursor}`;
    return (await client.query({ text, rowMode: 'array', types: UNPARSED })).rows;
  };
  for (const { name, columns, values, sizes } of tables) {
    const heading = { table: name, columns: columns.map((column) => column.name) };
    for (let more = true; more;) {
      const ahead = await fetch(ROWS_AT_ONCE, sizes);
      more = ahead.length === ROWS_AT_ONCE;
      for (const length of batchLengths(ahead.map(([size]) => Number(size)))) {
        yield { ...heading, rows: await fetch(length, values) };
      }
    }
  }
}

interface OpenSnapshot extends Snapshot {
  close(): Promise<void>;
}

/** The database as a transaction sees it. If `held`, it can still be read after the commit. */
export async function openSnapshot(tx: Db, { held }: { held: boolean }): Promise<OpenSnapshot> {
  const prefix = `backup_${randomBytes(8).toString('hex')}`;
  await tx.query(`${TEXT_FORMS}; ${SAME_ORDER}; SET LOCAL idle_in_transaction_session_timeout = 0`);
  const migrations = await appliedMigrations(tx);
  if (migrations.length === 0) throw new InputError('This database holds no Callplan data.');
  const tables = await declareCursors(tx, prefix, held);
  return {
    migrations,
    sequences: await sequencesOf(tx),
    batches: () => fetchBatches(tx, tables),
    close: () => closeCursors(tx, prefix),
  };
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
  let snapshot: OpenSnapshot | undefined;
  try {
    await runner.startTransaction('REPEATABLE READ');
    snapshot = await openSnapshot(runner.manager, { held: embedded });
    if (embedded) await runner.commitTransaction();
    return await use(snapshot);
  } finally {
    const ending = runner.isTransactionActive ? runner.rollbackTransaction() : snapshot?.close();
    // If the connection was lost, the first error says so better.
    await ending?.catch(() => undefined);
    await runner.release();
  }
}
