import { CallList } from '../listings/call-list.entity.js';
import type { Entry } from '../listings/entry.entity.js';
import { openLists } from '../listings/open-lists.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { barsOf } from './bars.js';
import { dayAfter, standingPromises } from './promises.js';

/**
 * The entries on which a caller made the promises that have fallen due. They stand in while the
 * week has no list yet, or its list has no room. In a week that is skipped or called off, they wait.
 */
async function promisedEntries(
  db: Db,
  program: Program,
  now: Date,
  callerId: string,
): Promise<string[]> {
  const programId = program.id;
  const isWeekly = program.periods !== 'integers';
  const latest = (): Promise<number | null> =>
    db.maximum(CallList, 'period', { programId, counts: true });
  const period = isWeekly ? currentWeek(program, now) : ((await latest()) ?? 0);
  const areDue = sql`caller_id = ${callerId} AND call_later_on < ${dayAfter(program, period, now)}`;
  const promises = await standingPromises(db, program, areDue);
  if (promises.size === 0) return [];
  const bars = await barsOf(db, program, now, period, [...promises.keys()]);
  const due = [...promises.values()].filter(({ person }) => !bars.has(person));
  const found = await rows<Pick<Entry, 'id'>>(
    db,
    sql`SELECT e.id FROM outcome o JOIN entry e USING (program_id, person, period)
          JOIN call_list l ON l.id = e.call_list_id AND l.status = 'published'
        WHERE o.id = ANY(${due.map(({ id }) => id)}) AND NOT EXISTS (
          SELECT FROM call_list WHERE program_id = ${programId} AND period = ${period}
            AND (status = 'cancelled' OR status = 'published' AND settings->'budget' = '0'))`,
  );
  return found.map(({ id }) => id);
}

/**
 * Whether an entry `e` is the one card that a person has on a caller's phone. Of her entries it is one
 * that may be called, if any may: this week's first, then a promise's, and then a later week's.
 */
export async function isCardOf(
  db: Db,
  program: Program,
  now: Date,
  callerId: string,
): Promise<Sql> {
  const open = (await rows<{ id: string }>(db, openLists(program, now))).map(({ id }) => id);
  const promised = await promisedEntries(db, program, now, callerId);
  const isLive = (entry: Sql): Sql =>
    sql`(${entry}.call_list_id = ANY(${open}) OR ${entry}.id = ANY(${promised}))`;
  const hasBegun =
    program.periods === 'integers' ? sql`true` : sql`c.period <= ${currentWeek(program, now)}`;
  return sql`(${isLive(sql`e`)} AND e.id = (
    SELECT c.id FROM entry c WHERE c.program_id = e.program_id AND c.person = e.person AND ${isLive(sql`c`)}
    ORDER BY c.withdrawn_for IS NULL DESC, c.call_list_id = ANY(${open}) AND ${hasBegun} DESC, c.period
    LIMIT 1))`;
}
