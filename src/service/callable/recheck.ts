import type { Actor } from '../access/principal.js';
import type { CallList } from '../listings/call-list.entity.js';
import { Entry } from '../listings/entry.entity.js';
import { isOpenOrDraft } from '../listings/open-lists.js';
import { findCallers } from '../listings/share-out.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { addEntries, followClaims, setWithdrawals } from './amend.js';
import { claimsOn, isOwed } from './claims.js';
import { alertToPaper } from './paper-alerts.js';
import { placeWithinBudget } from './places.js';
import type { Placing } from './places.js';
import { review } from './review.js';
import type { Finding, Review, ReviewScope } from './review.js';

/*
 * Who should be called is decided here, and nowhere else changes it. The draw only proposes. An event
 * stores its own fact (an outcome, a status, an import, a request) and then, in the same transaction,
 * has the lists rechecked against all the facts. So the order of events does not matter, and whatever
 * is undone puts the lists right by the same path.
 */

export interface ListScope extends ReviewScope {
  /** For someone added by hand. Only people at this coordinator's sites give way. */
  readonly askedBy?: Actor;
}

const isOnCalls = ({ entry }: Finding): boolean => entry?.withdrawnFor === null;
const peopleIn = (some: readonly { person: number }[]): number[] =>
  some.map(({ person }) => person);

/** The entries whose cause must change. One whose cause has gone waits for room, as if displaced. */
function newCauses({ findings }: Review): Finding[] {
  return findings
    .map((one) => (isOnCalls(one) ? one : { ...one, cause: one.cause ?? 'displaced' }))
    .filter(({ entry, cause }) => entry && cause !== entry.withdrawnFor);
}

/** Those who need a place. A call that was made has one, even if the person is now withdrawn. */
function needingPlaces({ findings, claims }: Review): Finding[] {
  const needsOne = ({ person, cause }: Finding): boolean =>
    claims.attempts.has(person) || (cause === null && isOwed(claims, person));
  return findings.filter((one) => !isOnCalls(one) && needsOne(one));
}

/** Whether these changes may let someone who gave way come back. */
async function mayMakeRoom(
  tx: Db,
  list: CallList,
  { claims }: Review,
  changed: readonly Finding[],
): Promise<boolean> {
  const untried = changed.filter(({ person }) => !claims.attempts.has(person));
  if (untried.some(({ cause }) => cause === 'displaced')) return true;
  const waiting = { callListId: list.id, withdrawnFor: 'displaced' } as const;
  return untried.some(isOnCalls) && (await tx.existsBy(Entry, waiting));
}

/** Brings one list into line, and says who gave way. `program` must be locked. */
export async function recheckList(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  scope: ListScope,
): Promise<number[]> {
  const found = await review(tx, program, now, list, scope);
  const { findings, claims } = found;
  const handedOver = await followClaims(tx, findings, claims);
  const changed = newCauses(found);
  await setWithdrawals(tx, list, changed);

  // Dividing the budget reads the whole list, and most events have no need of it.
  const owed = new Map(needingPlaces(found).map((one) => [one.person, one]));
  const { placed, displaced }: Placing =
    owed.size > 0 || (await mayMakeRoom(tx, list, found, changed))
      ? await placeWithinBudget(tx, list, claims, [...owed.keys()], scope.askedBy)
      : { placed: [], displaced: [] };
  const newcomers = placed.filter((person) => owed.has(person) && !owed.get(person)?.entry);
  await addEntries(tx, program, list, newcomers, claims);
  const entering = placed.map((person) => ({ person, cause: owed.get(person)?.cause ?? null }));
  const yielding = displaced.map((person) => ({ person, cause: 'displaced' as const }));
  await setWithdrawals(tx, list, [...entering, ...yielding]);

  const joined = peopleIn(entering.filter(({ cause }) => cause === null));
  const left = peopleIn([...changed.filter(isOnCalls), ...yielding]);
  await findCallers(tx, program, now, list, [...handedOver, ...joined]);
  await alertToPaper(tx, program, now, list, [...left, ...joined]);
  return displaced;
}

/** Rechecks some people, or everyone, on the open lists and the drafts. `program` must be locked. */
export async function recheckLists(
  tx: Db,
  program: Program,
  now: Date,
  { people, except }: { people?: readonly number[]; except?: string },
): Promise<void> {
  const lists = await rows<CallList>(
    tx,
    sql`SELECT * FROM call_list WHERE program_id = ${program.id} AND ${isOpenOrDraft(program, now)}
        AND id IS DISTINCT FROM ${except} ORDER BY period`,
  );
  const scope = { people, reread: people ?? [] };
  for (const list of lists) await recheckList(tx, program, now, list, scope);
}

/** The same, for an event that may itself have changed the program. */
export async function recheck(
  tx: Db,
  programId: string,
  now: Date,
  people?: readonly number[],
): Promise<void> {
  await recheckLists(tx, await lockProgram(tx, programId), now, { people });
}

/** A call from a list that was replaced stays in its period's totals, though the period be over. */
export async function countOnClosedList(
  tx: Db,
  program: Program,
  now: Date,
  { person, period }: Pick<Entry, 'person' | 'period'>,
): Promise<void> {
  const list = await firstRow<CallList>(
    tx,
    sql`SELECT * FROM call_list l
        WHERE program_id = ${program.id} AND period = ${period} AND status IN ('published', 'cancelled')
          AND NOT EXISTS (SELECT FROM entry WHERE call_list_id = l.id AND person = ${person})`,
  );
  if (!list) return;
  const claims = await claimsOn(tx, program, now, { period, isOut: true, people: [person] });
  await addEntries(tx, program, list, [person], claims);
}
