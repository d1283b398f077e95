import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/**
 * A subquery of the ids of the lists that are being worked: the latest whose period has begun, and
 * any that were published ahead of their week. A week that was called off does not reopen the last.
 */
export function openLists(program: Program, now: Date): Sql {
  const begun =
    program.periods === 'integers'
      ? sql`status = 'published'`
      : sql`status IN ('published', 'cancelled') AND period <= ${currentWeek(program, now)}`;
  const ours = sql`program_id = ${program.id}`;
  return sql`(SELECT id FROM call_list WHERE ${ours} AND status = 'published' AND period >= coalesce(
    (SELECT max(period) FROM call_list WHERE ${ours} AND ${begun}), period))`;
}

/** Whether a list is one that events still change: it is open, or a draft. */
export function isOpenOrDraft(program: Program, now: Date): Sql {
  return sql`(status = 'draft' OR id IN ${openLists(program, now)})`;
}

export const LATEST_FIRST = sql`at DESC, serial DESC`;

/** The outcomes of the person and period of an entry `e`. */
export const OUTCOMES_OF_ENTRY = sql`outcome
  WHERE program_id = e.program_id AND person = e.person AND period = e.period`;

export const UNATTEMPTED = sql`NOT EXISTS (SELECT FROM ${OUTCOMES_OF_ENTRY})`;

/** Joins each entry `e` to the outcome that stands, as `o`. */
export const WITH_OUTCOME = sql`LEFT JOIN LATERAL (
  SELECT * FROM ${OUTCOMES_OF_ENTRY} ORDER BY ${LATEST_FIRST} LIMIT 1) o ON true`;

/** Whether an outcome `o` is the one that stands for its call. */
export const STANDS = sql`o.id = (SELECT id FROM outcome
  WHERE program_id = o.program_id AND person = o.person AND period = o.period
  ORDER BY ${LATEST_FIRST} LIMIT 1)`;

/** Whether an outcome `o` leaves nothing to try again; null where there is none. */
export const IS_DONE = sql`(o.result NOT IN ('no_answer', 'call_later'))`;
