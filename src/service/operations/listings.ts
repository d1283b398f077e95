import { LATEST_FIRST } from '../listings/open-lists.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/**
 * A subquery with one row for each person who was listed, or called, in a period. The caller is the
 * one whose outcome stands, or else the one who was given the entry.
 */
export function listingsIn(programId: string, period: number): Sql {
  const ours = sql`program_id = ${programId} AND period = ${period}`;
  return sql`(
    SELECT ${programId}::uuid AS program_id, person, coalesce(o.caller_id, e.caller_id) AS caller_id,
           coalesce(attempts, 0) AS attempts, withdrawn_for IS NOT NULL AS withdrawn,
           coalesce(result = 'reached', false) AS reached
    FROM (SELECT person, caller_id, withdrawn_for FROM entry
          WHERE call_list_id IN (SELECT id FROM call_list WHERE ${ours} AND counts)) e
    FULL JOIN (SELECT DISTINCT ON (person) person, caller_id, result,
                      count(*) OVER (PARTITION BY person) AS attempts
               FROM outcome WHERE ${ours} ORDER BY person, ${LATEST_FIRST}) o USING (person))`;
}

/** The periods with a list that was published, earliest first. */
export async function listedPeriods(db: Db, programId: string): Promise<number[]> {
  const found = await rows<{ period: number }>(
    db,
    sql`SELECT DISTINCT period FROM call_list
        WHERE program_id = ${programId} AND published_at IS NOT NULL ORDER BY period`,
  );
  return found.map(({ period }) => period);
}

/** The period now being worked. Numbered periods have no clock, so it is the last one listed. */
export function periodInHand(
  program: Program,
  listed: readonly number[],
  now: Date,
): number | undefined {
  return program.periods === 'integers' ? listed.at(-1) : currentWeek(program, now);
}
