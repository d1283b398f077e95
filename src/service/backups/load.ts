import { runMigrations } from '../platform/database/migrate.js';
import {
  commaSeparated,
  execute,
  identifier,
  json,
  rows,
  sql,
  verbatim,
} from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Batch, Snapshot } from './format.js';
import { MIGRATIONS_TABLE, OUR_SCHEMA, tablesOf } from './tables.js';
import type { Table } from './tables.js';

export interface Loaded {
  readonly rows: number;
  /** Tables and columns in the backup that no migration makes, such as a user's own. */
  readonly leftOut: readonly string[];
}

/** How to take something out of the way of a load, and put it back. */
interface Obstacle {
  readonly remove: string;
  readonly restore: string;
}

const namesOf = (items: readonly { name: string }[]): Sql =>
  commaSeparated(items.map(({ name }) => identifier(name)));

async function dropEverything(tx: Db): Promise<void> {
  const tables = [...(await tablesOf(tx)), { name: MIGRATIONS_TABLE }];
  await execute(tx, sql`DROP TABLE IF EXISTS ${namesOf(tables)}`);
  const unusedTriggerFunctions = await rows<{ name: string }>(
    tx,
    sql`SELECT proname AS name FROM pg_proc p
        WHERE pronamespace = ${OUR_SCHEMA} AND prorettype = 'trigger'::regtype
          AND NOT EXISTS (SELECT FROM pg_depend WHERE p.oid IN (objid, refobjid) AND deptype = 'e')
          AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgfoid = p.oid)`,
  );
  for (const { name } of unusedTriggerFunctions)
    await execute(tx, sql`DROP FUNCTION ${identifier(name)}`);
}

/** Without these, tables load in any order, and faster. Putting them back checks every row. */
function obstaclesOf(tx: Db): Promise<Obstacle[]> {
  const ours = sql`(SELECT oid FROM pg_class WHERE relnamespace = ${OUR_SCHEMA}
                    AND relkind IN ('r', 'p') AND NOT relispartition)`;
  return rows(
    tx,
    sql`SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS remove,
               format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
                      pg_get_constraintdef(oid)) AS restore
        FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid IN ${ours}
        UNION ALL
        SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass), pg_get_triggerdef(oid)
        FROM pg_trigger WHERE NOT tgisinternal AND tgrelid IN ${ours}`,
  );
}

function insert(tx: Db, { name, columns }: Table, batch: Batch): Promise<void> {
  const values = columns.map(
    (column) => sql`(cells->>${batch.columns.indexOf(column.name)}::int)::${verbatim(column.type)}`,
  );
  return execute(
    tx,
    sql`INSERT INTO ${identifier(name)} (${namesOf(columns)}) OVERRIDING SYSTEM VALUE
        SELECT ${commaSeparated(values)} FROM jsonb_array_elements(${json(batch.rows)}) cells`,
  );
}

async function insertAll(tx: Db, snapshot: Snapshot): Promise<Loaded> {
  const tables = await tablesOf(tx);
  // A migration may have added rows, and the backup has those too.
  await execute(tx, sql`TRUNCATE ${namesOf(tables)}`);
  const leftOut = new Set<string>();
  let count = 0;
  for await (const batch of snapshot.batches()) {
    const table = tables.find(({ name }) => name === batch.table);
    if (!table) {
      leftOut.add(batch.table);
      continue;
    }
    for (const name of batch.columns) {
      if (!table.columns.some((column) => column.name === name))
        leftOut.add(`${table.name}.${name}`);
    }
    await insert(tx, table, batch);
    count += batch.rows.length;
  }
  await execute(tx, sql`ANALYZE ${namesOf(tables)}`);
  return { rows: count, leftOut: [...leftOut] };
}

/** Replaces every table with the backup's, then migrates as an upgrade would. */
export async function load(tx: Db, snapshot: Snapshot): Promise<Loaded> {
  await dropEverything(tx);
  await runMigrations(tx, snapshot.migrations);
  const obstacles = await obstaclesOf(tx);
  for (const { remove } of obstacles) await tx.query(remove);
  const loaded = await insertAll(tx, snapshot);
  for (const { restore } of obstacles) await tx.query(restore);
  await execute(
    tx,
    sql`SELECT setval(to_regclass(quote_ident(key)), value::bigint)
        FROM jsonb_each_text(${json(snapshot.sequences)})`,
  );
  await runMigrations(tx);
  return loaded;
}
