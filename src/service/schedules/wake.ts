import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/**
 * Makes due this week any schedule whose next run is further off than its interval, which only a
 * wrong clock can do. One week more may be from a change of time zone.
 */
export function wakeSchedules(db: Db, program: Program, now: Date): Promise<void> {
  const week = currentWeek(program, now);
  return execute(
    db,
    sql`UPDATE schedule SET next_week = ${week}
        WHERE program_id = ${program.id} AND next_week - every_weeks > ${week + 1}`,
  );
}
