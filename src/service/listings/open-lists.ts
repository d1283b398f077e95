import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/**
 * A subquery of the ids of the lists that are being worked: the latest whose period has begun, and
 * any that were published ahead of their week.
 */
export function openLists(program: Program, now: Date): Sql {
  const published = sql`program_id = ${program.id} AND status = 'published'`;
  const begun =
    program.periods === 'integers' ? sql`true` : sql`period <= ${currentWeek(program, now)}`;
  return sql`(SELECT id FROM call_list WHERE ${published} AND period >= coalesce(
    (SELECT max(period) FROM call_list WHERE ${published} AND ${begun}), period))`;
}

export const LATEST_FIRST = sql`at DESC, serial DESC`;

/** The outcomes of the person and period of an entry `e`. */
export const OUTCOMES_OF_ENTRY = sql`outcome
  WHERE program_id = e.program_id AND person = e.person AND period = e.period`;

export const UNATTEMPTED = sql`NOT EXISTS (SELECT FROM ${OUTCOMES_OF_ENTRY})`;

/** Joins each entry `e` to the outcome that stands, as `o`. */
export const WITH_OUTCOME = sql`LEFT JOIN LATERAL (
  SELECT * FROM ${OUTCOMES_OF_ENTRY} ORDER BY ${LATEST_FIRST} LIMIT 1) o ON true`;
