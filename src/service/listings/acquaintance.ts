import { MEMORY } from '../../engine/selection/callers/forecast.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { CallList } from './call-list.entity.js';
import { LATEST_FIRST } from './open-lists.js';
import type { Past } from './roster.js';

/**
 * Joins each entry `e` to the person's last call from an earlier list, as `last`: who made it, or
 * else who was to, and whether they spoke.
 */
export const WITH_LAST_CALL = sql`LEFT JOIN LATERAL (
  SELECT coalesce(tried.caller_id, p.caller_id) AS caller_id, tried.result = 'reached' AS spoke
  FROM (SELECT * FROM entry
        WHERE program_id = e.program_id AND person = e.person AND period < e.period
          AND caller_id IS NOT NULL AND withdrawn_for IS NULL
          AND (SELECT counts FROM call_list WHERE id = call_list_id)
        ORDER BY period DESC LIMIT 1) p
  LEFT JOIN LATERAL (
    SELECT caller_id, result FROM outcome
    WHERE program_id = p.program_id AND person = p.person AND period = p.period
    ORDER BY ${LATEST_FIRST} LIMIT 1) tried ON true) last ON true`;

/** The recent listings, by how long each person went until their next. */
export function spellsBefore(db: Db, { id, programId, period }: CallList): Promise<Past['spells']> {
  return rows(
    db,
    sql`SELECT CASE WHEN gap IS NULL THEN caller_id END AS caller_id, age, gap, count(*)
        FROM (SELECT caller_id, ${period} - period AS age,
                     lead(period) OVER (PARTITION BY person ORDER BY period) - period AS gap
              FROM entry WHERE call_list_id = ANY(ARRAY(
                SELECT id FROM call_list WHERE id = ${id} OR (program_id = ${programId} AND counts
                  AND period >= ${period - MEMORY} AND period < ${period})))) listing
        WHERE age > 0 GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
  );
}
