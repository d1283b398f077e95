import type { CallList } from '../listings/call-list.entity.js';
import type { Entry, Withdrawal } from '../listings/entry.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { isAhead } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { barsOf, historyBarsOf, isByHistory } from './bars.js';
import { among, claimsOn, isOwed, peopleOwed } from './claims.js';
import type { Claims } from './claims.js';
import { dayAfter } from './promises.js';

interface Listed extends Pick<Entry, 'id' | 'person' | 'withdrawnFor' | 'claimId'> {
  /** It is on the list because it was owed, and not by the draw. */
  readonly wasOwed: boolean;
}

export interface Finding {
  readonly person: number;
  /** Absent for someone who is owed a place and has none. */
  readonly entry?: Listed;
  /** Null if she may be called, as far as the budget has room. */
  readonly cause: Withdrawal | null;
}

export interface Review {
  readonly findings: readonly Finding[];
  readonly claims: Claims;
}

export interface ReviewScope {
  /** Everyone on the list or owed a place, if not given. */
  readonly people?: readonly number[];
  /** Whose histories may have changed. Reading them is slow, so the others keep their last finding. */
  readonly reread: readonly number[] | 'everyone';
}

/**
 * A promise for a day before a list's week is likely to be kept before that week begins. Nobody
 * gives way for it meanwhile.
 */
function mayBeKeptFirst(program: Program, now: Date, list: CallList, day: string): boolean {
  const isOutEarly = list.status === 'published' && isAhead(program, list.period, now);
  return isOutEarly && day < dayAfter(program, list.period - 1, now);
}

/** Who should be called from a list, as things now stand. It changes nothing. */
export async function review(
  db: Db,
  program: Program,
  now: Date,
  list: CallList,
  { people, reread }: ReviewScope,
): Promise<Review> {
  const { period } = list;
  const isOut = list.status === 'published';
  const claims = await claimsOn(db, program, now, { period, isOut, people });
  const listed = await rows<Listed>(
    db,
    sql`SELECT id, person, withdrawn_for, claim_id, reason->'ground'->>'kind' = 'promised' AS was_owed
        FROM entry WHERE call_list_id = ${list.id} AND ${among(people)} ORDER BY rank`,
  );
  const entries = new Map(listed.map((entry) => [entry.person, entry]));
  const newcomers = peopleOwed(claims).filter((person) => {
    if (entries.has(person)) return false;
    if (claims.attempts.has(person) || claims.requests.has(person)) return true;
    return !mayBeKeptFirst(program, now, list, claims.promises.get(person)?.day ?? '');
  });
  const concerned = [...entries.keys(), ...newcomers];
  if (concerned.length === 0) return { findings: [], claims };

  const bars = await barsOf(db, program, now, period, concerned);
  const firmCause = (person: number): Withdrawal | undefined => {
    if (bars.has(person)) return bars.get(person);
    if (claims.promisedLater.has(person)) return 'promised_later';
    return entries.get(person)?.wasOwed && !isOwed(claims, person) ? 'promise_ended' : undefined;
  };
  const byDraw = listed.filter(({ person }) => !firmCause(person) && !isOwed(claims, person));
  const changed = new Set(reread === 'everyone' ? concerned : reread);
  const isUnread = ({ person, withdrawnFor, claimId }: Listed): boolean =>
    changed.has(person) ||
    // Another cause, or a claim, has hidden whatever her history says.
    (!isByHistory(withdrawnFor) &&
      withdrawnFor !== 'displaced' &&
      (withdrawnFor ?? claimId) !== null);
  const unread = byDraw.filter(isUnread).map(({ person }) => person);
  const historyBars = await historyBarsOf(db, program, now, list, unread);
  for (const entry of byDraw) {
    const { person, withdrawnFor: found } = entry;
    if (found && isByHistory(found) && !isUnread(entry)) historyBars.set(person, found);
  }
  const findings = concerned.map((person) => ({
    person,
    entry: entries.get(person),
    cause: firmCause(person) ?? historyBars.get(person) ?? null,
  }));
  return { findings, claims };
}
