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
import type { Finding, ReviewScope } from './review.js';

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

const isCallable = ({ entry }: Finding): boolean => entry?.withdrawnFor === null;

/** Brings one list into line, and says who gave way. `program` must be locked. */
export async function recheckList(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  scope: ListScope,
): Promise<number[]> {
  const { findings, claims } = await review(tx, program, now, list, scope);
  const wasCalled = ({ person }: Finding): boolean => claims.attempts.has(person);
  const entries = findings.flatMap(({ entry }) => entry ?? []);
  const given = await followClaims(tx, entries, claims);

  // Someone whose cause has gone waits for room like anyone who gave way.
  const changed = findings
    .map((one) => (isCallable(one) ? one : { ...one, cause: one.cause ?? 'displaced' }))
    .filter(({ entry, cause }) => entry && cause !== entry.withdrawnFor);
  await setWithdrawals(tx, list, changed);
  const leaving = changed.filter(isCallable);

  const owed = findings.filter(
    (one) => !isCallable(one) && (wasCalled(one) || (!one.cause && isOwed(claims, one.person))),
  );
  const hasRoom = changed.some(
    (one) => !wasCalled(one) && (isCallable(one) || one.cause === 'displaced'),
  );
  const mustPlace =
    owed.length > 0 ||
    (hasRoom && (await tx.existsBy(Entry, { callListId: list.id, withdrawnFor: 'displaced' })));
  const { placed, displaced }: Placing = mustPlace
    ? await placeWithinBudget(
        tx,
        list,
        claims,
        owed.map(({ person }) => person),
        scope.askedBy,
      )
    : { placed: [], displaced: [] };

  const found = new Map(owed.map((one) => [one.person, one]));
  const newcomers = placed.filter((person) => found.has(person) && !found.get(person)?.entry);
  await addEntries(tx, program, list, newcomers, claims);
  // A call that was made keeps its place in the budget, even if the person has since been withdrawn.
  const standings = placed.map((person) => ({ person, cause: found.get(person)?.cause ?? null }));
  await setWithdrawals(tx, list, [
    ...standings,
    ...displaced.map((person) => ({ person, cause: 'displaced' as const })),
  ]);
  const joining = standings.filter(({ cause }) => cause === null).map(({ person }) => person);
  await findCallers(tx, program, now, list, [...given, ...joining]);
  const left = leaving.map(({ person }) => person);
  await alertToPaper(tx, program, now, list, [...left, ...displaced, ...joining]);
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
