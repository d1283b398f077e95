import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { currentWeek, today, weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

const isDate = (column: Sql): Sql => sql`${column} LIKE '____-__-__'`;

function isBefore(column: Sql, day: number, period: Sql): Sql {
  return sql`CASE WHEN ${isDate(column)} THEN ${column} < ${isoDate(day)}
                  ELSE ${column}::int < ${period} END`;
}

/**
 * A person's status as users see it. Finishing takes no event, so it is worked out when asked.
 * As in the engine's `withEnds`, the program's length is only for those with no end of their own.
 */
export function shownStatus(program: Program, now: Date): Sql {
  const length = program.settings.programLength;
  const nextPeriod = sql`(SELECT max(period) + 1 FROM period_summary
                          WHERE program_id = ${program.id} AND observed > 0)`;
  const ended = isBefore(sql`ends_on`, today(program, now), nextPeriod);
  const served =
    length === null
      ? sql`false`
      : isBefore(
          sql`enrolled_on`,
          firstDayOfWeek(currentWeek(program, now) - length + 1, weeksOf(program)),
          sql`${nextPeriod} - ${length - 1}`,
        );
  const finished = sql`CASE WHEN ends_on IS NULL THEN ${served} ELSE ${ended} END`;
  return sql`CASE WHEN status = 'active' AND ${finished} THEN 'completed' ELSE status END`;
}

/** The engine judges an end by its period. A date among numbered periods has none, and goes by today. */
export function statusForLists(program: Program, now: Date): Sql {
  const hasPeriod = sql`(${isDate(sql`coalesce(ends_on, enrolled_on)`)}) = ${program.periods !== 'integers'}`;
  return sql`CASE WHEN ${hasPeriod} THEN status ELSE ${shownStatus(program, now)} END`;
}
