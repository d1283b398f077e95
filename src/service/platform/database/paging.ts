import type { PageQuery } from '../http/pages.js';
import type { Plain } from '../plain.js';
import { ifGiven, sql } from './sql.js';
import type { Sql } from './sql.js';

/** These end a WHERE clause, and fetch the extra row that `toPage` expects. */
export function oldestFirst({ cursor, limit }: Plain<PageQuery>, key = sql`serial`): Sql {
  const after = ifGiven(cursor, sql`${key} > ${cursor}::bigint`);
  return sql`${after} ORDER BY ${key} LIMIT ${limit + 1}`;
}

export function newestFirst({ cursor, limit }: Plain<PageQuery>, key = sql`serial`): Sql {
  const before = ifGiven(cursor, sql`${key} < ${cursor}::bigint`);
  return sql`${before} ORDER BY ${key} DESC LIMIT ${limit + 1}`;
}
