import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import { STANDS } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { today, weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

const WEEK_DAYS = 7;

/** A day further off is a slip, and would keep the person from every list until then. */
export const MOST_DAYS_PROMISED = 180;

/** A `call_later` that has been neither corrected nor kept. */
export interface PromisedCall extends Pick<
  Outcome,
  'id' | 'entryId' | 'person' | 'period' | 'callerId' | 'note'
> {
  readonly day: string;
}

/** The first day that a period's list does not serve. A numbered period serves the coming week. */
export function dayAfter(program: Program, period: number, now: Date): string {
  const first =
    program.periods === 'integers' ? today(program, now) : firstDayOfWeek(period, weeksOf(program));
  return isoDate(first + WEEK_DAYS);
}

/**
 * Each person's promise, among the outcomes `o` that meet a condition. Any call from a later list
 * ends it, except one that went unanswered before the day: she had not said that she would be free.
 */
export async function standingPromises(
  db: Db,
  program: Program,
  which: Sql,
): Promise<Map<number, PromisedCall>> {
  const laterCalls = sql`FROM outcome o WHERE program_id = p.program_id AND person = p.person
                         AND period > p.period AND ${STANDS}`;
  const found = await rows<PromisedCall & { triedAt: Date | null }>(
    db,
    sql`SELECT id, entry_id, person, period, caller_id, note, call_later_on AS day,
               (SELECT max(at) ${laterCalls}) AS tried_at
        FROM (SELECT * FROM outcome o
              WHERE program_id = ${program.id} AND ${which} AND ${STANDS}
                AND call_later_on <= at::date + ${MOST_DAYS_PROMISED + 1}::int) p
        WHERE NOT EXISTS (SELECT ${laterCalls} AND result <> 'no_answer')`,
  );
  const unkept = found.filter(
    ({ day, triedAt }) => triedAt === null || isoDate(today(program, triedAt)) < day,
  );
  return new Map(unkept.map((promise) => [promise.person, promise]));
}
