import type { Principal } from '../access/principal.js';
import { digest } from '../access/secrets.js';
import { execute, firstRow, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

export const SESSION_PREFIX = 'cps_';
export const KEY_PREFIX = 'cpk_';

/** Read afresh for each request, so that a change of access takes effect at once. */
export async function authenticate(
  db: Db,
  token: string,
  now: Date,
): Promise<Principal | undefined> {
  const live = sql`token_hash = ${digest(token)} AND (expires_at IS NULL OR expires_at > ${now})`;
  const query = token.startsWith(KEY_PREFIX)
    ? sql`SELECT id, name, role, program_ids, sites, NULL AS session_id
          FROM api_key WHERE ${live} AND revoked_at IS NULL`
    : sql`SELECT a.id, email AS name, role, program_ids, sites, s.id AS session_id
          FROM session s JOIN account a ON a.id = s.user_id WHERE ${live} AND active`;
  const holder = await firstRow<Omit<Principal, 'now'>>(db, query);
  return holder && { ...holder, now };
}

export async function deleteExpiredCredentials(db: Db, now: Date): Promise<void> {
  for (const table of [sql`session`, sql`setup_token`, sql`login_count`]) {
    await execute(db, sql`DELETE FROM ${table} WHERE expires_at < ${now}`);
  }
}
