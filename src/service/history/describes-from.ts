import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/**
 * The first period whose rows a value imported now may describe: after every row that there is,
 * and not before this week. A list is the action of the row before its own period. Null while the
 * program has no rows, since the register that it starts from must describe its old history.
 */
export async function describesFrom(db: Db, program: Program, now: Date): Promise<number | null> {
  const { id, historyRevision, periods } = program;
  const [{ next }] = await rows<{ next: number | null }>(
    db,
    sql`SELECT greatest(
          (SELECT max(period) + 1 FROM history_block
           WHERE program_id = ${id} AND revision <= ${historyRevision}),
          (SELECT max(period) FROM call_list WHERE program_id = ${id} AND counts)) AS next`,
  );
  return next === null || periods === 'integers' ? next : Math.max(next, currentWeek(program, now));
}
