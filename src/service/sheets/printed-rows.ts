import { atSitesOf, seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { withPerson } from '../beneficiaries/current.js';
import type { CallList } from '../listings/call-list.entity.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Plain } from '../platform/plain.js';
import type { PrintedSheet } from './sheets.dto.js';

/** Adds to each sheet the rows that are going on paper for the first time. It needs the list's lock. */
export async function notePrintedRows(tx: Db, who: Principal, list: CallList): Promise<void> {
  // A draft has yet to be shared out, and a file without names is of no use to a caller.
  if (list.status !== 'published' || !seesIdentities(who)) return;
  const site = sql`CASE WHEN e.caller_id IS NULL THEN b.site END`;
  await execute(
    tx,
    sql`INSERT INTO printed_row (call_list_id, rank, caller_id, site)
        SELECT ${list.id}::uuid, * FROM (
          SELECT rank, caller_id, ${site} FROM entry e ${withPerson(sql`e`)}
          WHERE call_list_id = ${list.id} AND withdrawn_for IS NULL AND ${atSitesOf(who, sql`b.site_key`)}
          EXCEPT SELECT rank, caller_id, site FROM printed_row WHERE call_list_id = ${list.id}
        ) unprinted ORDER BY rank`,
  );
}

/** The sheets that have anyone from this user's sites on them. */
export function printedSheets(
  db: Db,
  who: Principal,
  list: CallList,
): Promise<Plain<PrintedSheet>[]> {
  return rows(
    db,
    sql`SELECT r.caller_id, r.site, array_agg(r.rank ORDER BY r.id) AS ranks,
               (SELECT coalesce(name, email) FROM account WHERE id = r.caller_id) AS caller
        FROM printed_row r LEFT JOIN entry e USING (call_list_id, rank) ${withPerson(sql`e`)}
        WHERE call_list_id = ${list.id}
        GROUP BY r.caller_id, r.site HAVING bool_or(${atSitesOf(who, sql`b.site_key`)})
        ORDER BY min(r.id)`,
  );
}
