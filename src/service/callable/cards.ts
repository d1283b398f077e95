import type { Entry, Withdrawal } from '../listings/entry.entity.js';
import { LATEST_FIRST, openLists } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { listedPeriods, periodInHand } from '../operations/listings.js';
import { DAY_MS, later } from '../platform/clock.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { barsOf } from './bars.js';
import { dayAfter, standingPromises } from './promises.js';

/** The entry that stands for a person on her caller's phone. */
export interface Card extends Pick<Entry, 'id'> {
  /** Only for an entry of a list that is over, whose own cause is no longer kept up to date. */
  readonly withdrawnFor?: Withdrawal | null;
}

type Call = Pick<Outcome, 'person' | 'entryId'>;

/** A caller's promises that have fallen due. In a period that is skipped or called off, they wait. */
async function promisesDue(
  db: Db,
  program: Program,
  now: Date,
  period: number,
  callerId: string,
): Promise<Call[]> {
  const areDue = sql`caller_id = ${callerId} AND call_later_on < ${dayAfter(program, period, now)}`;
  const promises = [...(await standingPromises(db, program, areDue)).values()];
  const isOff = sql`SELECT FROM call_list WHERE program_id = ${program.id} AND period = ${period}
    AND (status = 'cancelled' OR status = 'published' AND settings->'budget' = '0')`;
  return promises.length === 0 || (await exists(db, isOff)) ? [] : promises;
}

/** Promises that a caller has kept in the last day, whose outcomes she may still want to correct. */
function promisesKept(db: Db, { id }: Program, now: Date, callerId: string): Promise<Call[]> {
  return rows(
    db,
    sql`SELECT DISTINCT last.person, last.entry_id FROM outcome p, LATERAL (
          SELECT * FROM outcome WHERE program_id = p.program_id AND person = p.person
          ORDER BY period DESC, ${LATEST_FIRST} LIMIT 1) last
        WHERE p.program_id = ${id} AND p.caller_id = ${callerId} AND p.call_later_on IS NOT NULL
          AND last.entry_id = p.entry_id AND last.caller_id = p.caller_id
          AND last.call_later_on IS NULL AND last.at > ${later(now, -DAY_MS)}`,
  );
}

/**
 * A caller's cards. A person has one in all, though she be on several lists: one that may be called
 * if there is such, and of those this period's, or else a later period's. While the period has no list,
 * or its list has no room, the entry on which a promise was made comes between the two. Someone who
 * was promised a later day has no card but that one.
 */
export async function cardsOf(
  db: Db,
  program: Program,
  now: Date,
  callerId: string,
): Promise<Card[]> {
  const listed = program.periods === 'integers' ? await listedPeriods(db, program.id) : [];
  const period = periodInHand(program, listed, now);
  if (period === undefined) return [];
  const due = await promisesDue(db, program, now, period, callerId);
  const kept = await promisesKept(db, program, now, callerId);
  const promised = [...due, ...kept].map(({ person }) => person);
  const bars = await barsOf(db, program, now, period, promised);
  const dueIds = due.filter(({ person }) => !bars.has(person)).map(({ entryId }) => entryId);
  const recalled = [...dueIds, ...kept.map(({ entryId }) => entryId)];

  const open = await rows<{ id: string }>(db, openLists(program, now));
  const isOpen = sql`call_list_id = ANY(${open.map(({ id }) => id)})`;
  const isCallable = sql`CASE WHEN ${isOpen} THEN withdrawn_for IS NULL ELSE id = ANY(${dueIds}) END`;
  const cards = await rows<Pick<Entry, 'id' | 'person'> & { isOpen: boolean }>(
    db,
    sql`SELECT id, person, is_open
        FROM (SELECT person FROM entry WHERE caller_id = ${callerId} AND ${isOpen}
              UNION SELECT unnest(${promised}::int[])) wanted,
        LATERAL (
          SELECT id, caller_id, withdrawn_for, ${isOpen} AS is_open FROM entry
          WHERE program_id = ${program.id} AND person = wanted.person
            AND (${isOpen} OR id = ANY(${recalled}))
          ORDER BY ${isCallable} DESC, ${isOpen} AND period <= ${period} DESC,
            id = ANY(${dueIds}) DESC, is_open DESC, period
          LIMIT 1) card
        WHERE NOT is_open OR caller_id = ${callerId} AND withdrawn_for IS DISTINCT FROM 'promised_later'`,
  );
  return cards.map(({ id, person, isOpen }) =>
    isOpen ? { id } : { id, withdrawnFor: bars.get(person) ?? null },
  );
}
