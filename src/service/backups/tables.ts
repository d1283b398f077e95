import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

export const OUR_SCHEMA = sql`(SELECT oid FROM pg_namespace WHERE nspname = current_schema())`;

/** TypeORM's own record, which a restore makes anew by running the migrations. */
export const MIGRATIONS_TABLE = 'migrations';

export interface Table {
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
}

/** Asked of the database itself, so that no table can be forgotten. */
export function tablesOf(db: Db): Promise<Table[]> {
  return rows(
    db,
    sql`SELECT relname AS name, json_agg(
          json_build_object('name', attname, 'type', format_type(atttypid, atttypmod))
          ORDER BY attnum) AS columns
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
        WHERE relnamespace = ${OUR_SCHEMA} AND relkind IN ('r', 'p') AND NOT relispartition
          AND relname <> ${MIGRATIONS_TABLE} AND attnum > 0 AND NOT attisdropped
          AND attgenerated = ''
          AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
        GROUP BY relname ORDER BY relname`,
  );
}

export async function sequencesOf(db: Db): Promise<Record<string, number>> {
  const used = await rows<{ name: string; lastValue: number }>(
    db,
    sql`SELECT sequencename AS name, last_value FROM pg_sequences
        WHERE schemaname = current_schema() AND last_value IS NOT NULL
          AND sequencename <> ${`${MIGRATIONS_TABLE}_id_seq`}
        ORDER BY 1`,
  );
  return Object.fromEntries(used.map(({ name, lastValue }) => [name, lastValue]));
}
