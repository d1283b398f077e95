import type { Entry } from '../listings/entry.entity.js';
import { openLists } from '../listings/open-lists.js';
import { listedPeriods, periodInHand } from '../operations/listings.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { barsOf } from './bars.js';
import { dayAfter, standingPromises } from './promises.js';

/** The entry that stands for a person on her caller's phone. */
export interface Card extends Pick<Entry, 'id'> {
  /** It is from a list that is over, and is to be called only because of the promise made on it. */
  readonly isRecalled: boolean;
}

/**
 * The entries on which a caller made promises that have fallen due. They serve while the period has
 * no list yet, or its list has no room. In a period that is skipped or called off, promises wait.
 */
async function recalledEntries(
  db: Db,
  program: Program,
  now: Date,
  period: number,
  callerId: string,
): Promise<string[]> {
  const areDue = sql`caller_id = ${callerId} AND call_later_on < ${dayAfter(program, period, now)}`;
  const promises = await standingPromises(db, program, areDue);
  if (promises.size === 0) return [];
  const isOff = sql`SELECT FROM call_list WHERE program_id = ${program.id} AND period = ${period}
    AND (status = 'cancelled' OR status = 'published' AND settings->'budget' = '0')`;
  if (await exists(db, isOff)) return [];
  const bars = await barsOf(db, program, now, period, [...promises.keys()]);
  return [...promises.values()].flatMap(({ person, entryId }) => (bars.has(person) ? [] : entryId));
}

/**
 * A caller's cards. A person has one in all, though she be on several lists: one that may be called
 * if there is such, and of those this period's, or else her promise's, or else a later period's.
 */
export async function cardsOf(
  db: Db,
  program: Program,
  now: Date,
  callerId: string,
): Promise<Card[]> {
  const period = periodInHand(program, await listedPeriods(db, program.id), now);
  if (period === undefined) return [];
  const recalled = await recalledEntries(db, program, now, period, callerId);
  const isOpen = sql`call_list_id = ANY(ARRAY${openLists(program, now)})`;
  const isRecalled = sql`(id = ANY(${recalled}) AND NOT ${isOpen})`;
  const isCallable = sql`(withdrawn_for IS NULL OR ${isRecalled})`;
  const people = sql`SELECT person FROM entry WHERE caller_id = ${callerId} AND ${isOpen}
                     UNION SELECT person FROM entry WHERE ${isRecalled}`;
  return rows(
    db,
    sql`SELECT id, is_recalled FROM (${people}) wanted, LATERAL (
          SELECT id, caller_id, ${isRecalled} AS is_recalled FROM entry
          WHERE program_id = ${program.id} AND person = wanted.person AND (${isOpen} OR ${isRecalled})
          ORDER BY ${isCallable} DESC, ${isOpen} AND period <= ${period} DESC, period, is_recalled
          LIMIT 1) card
        WHERE is_recalled OR caller_id = ${callerId}`,
  );
}
