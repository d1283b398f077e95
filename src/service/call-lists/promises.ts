import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { today, weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

const WEEK_DAYS = 7;

export interface Promised {
  readonly person: number;
  readonly callerId: string | null;
  /** They were called already, from a list for this period that is being replaced. */
  readonly attempted: boolean;
  /** What was attempted, or else a call. */
  readonly action: number;
}

/** Who is owed a place on a period's list, and with which caller. */
export function promisesFor(
  db: Db,
  program: Program,
  period: number,
  now: Date,
): Promise<Promised[]> {
  const firstDay =
    program.periods === 'integers' ? today(program, now) : firstDayOfWeek(period, weeksOf(program));
  const ours = sql`program_id = ${program.id}`;
  return rows(
    db,
    sql`SELECT DISTINCT ON (person) person, caller_id, attempted, action FROM (
          SELECT person, caller_id, true AS attempted, serial,
            (SELECT action FROM entry WHERE id = entry_id) AS action FROM outcome
          WHERE ${ours} AND period = ${period}
          UNION ALL
          SELECT person, caller_id, false, serial, 1 FROM outcome o
          WHERE ${ours} AND call_later_on < ${isoDate(firstDay + WEEK_DAYS)} AND period < ${period}
            AND id = (SELECT id FROM outcome WHERE program_id = o.program_id AND person = o.person
                      ORDER BY period DESC, ${LATEST_FIRST} LIMIT 1)
          UNION ALL
          SELECT person, caller_id, false, serial, 1 FROM call_request
          WHERE ${ours} AND (period IS NULL OR period = ${period})) owed
        ORDER BY person, attempted DESC, serial DESC`,
  );
}
