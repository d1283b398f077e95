import type { CallRequest, Entry } from '../listings/entry.entity.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import { ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { dayAfter, standingPromises } from './promises.js';
import type { PromisedCall } from './promises.js';

/** A call that was made, with the entry that it was made from. */
export type Attempt = Pick<Entry, 'person' | 'callerId' | 'action' | 'reason'>;

/** A promise or a request, with the caller whom it names. */
export type Claim = Pick<CallRequest, 'id' | 'person' | 'callerId'>;

/** Who is owed a place on a period's list, and who must not have one, whatever the draw says. */
export interface Claims {
  readonly attempts: ReadonlyMap<number, Attempt>;
  /** Made in this period, or earlier for a day that this period has reached. */
  readonly promises: ReadonlyMap<number, PromisedCall>;
  readonly requests: ReadonlyMap<number, Claim>;
  /** Their promised day comes after this period. */
  readonly promisedLater: ReadonlySet<number>;
}

/** Whether a request `r` has no list: it was for the next one, or its draft was discarded. */
export const IS_WAITING = sql`NOT EXISTS (
  SELECT FROM call_list WHERE program_id = r.program_id AND period = r.period
    AND status IN ('draft', 'published', 'cancelled'))`;

/** Whether a request `r` waits for a list such as this period's. */
export function waitsFor(period: number): Sql {
  return sql`(coalesce(r.period <= ${period}, true) AND ${IS_WAITING})`;
}

export function among(people: readonly number[] | undefined): Sql {
  return ifGiven(people, sql`person = ANY(${people})`);
}

export interface ClaimScope {
  readonly period: number;
  /** A list that is already out takes none of the requests that wait for the next. */
  readonly isOut: boolean;
  /** Everyone, if not given. */
  readonly people?: readonly number[];
}

const byPerson = <Row extends { person: number }>(found: readonly Row[]): Map<number, Row> =>
  new Map(found.map((row) => [row.person, row]));

export async function claimsOn(
  db: Db,
  program: Program,
  now: Date,
  { period, isOut, people }: ClaimScope,
): Promise<Claims> {
  const theirs = sql`program_id = ${program.id} AND ${among(people)}`;
  const attempts = await rows<Attempt>(
    db,
    sql`SELECT o.person, o.caller_id, action, reason
        FROM (SELECT DISTINCT ON (person) * FROM outcome WHERE ${theirs} AND period = ${period}
              ORDER BY person, ${LATEST_FIRST}) o
        JOIN entry e ON e.id = entry_id`,
  );
  const requests = await rows<Claim>(
    db,
    sql`SELECT id, person, caller_id FROM call_request r
        WHERE ${theirs} AND (period = ${period} OR ${!isOut} AND ${waitsFor(period)})
        ORDER BY serial`,
  );
  const promises = [...(await standingPromises(db, program, among(people))).values()];
  const end = dayAfter(program, period, now);
  const isLater = (promise: PromisedCall): boolean =>
    promise.period !== period && promise.day >= end;
  return {
    attempts: byPerson(attempts),
    promises: byPerson(promises.filter((promise) => promise.period <= period && !isLater(promise))),
    requests: byPerson(requests),
    promisedLater: new Set(promises.filter(isLater).map(({ person }) => person)),
  };
}

export function isOwed({ attempts, promises, requests }: Claims, person: number): boolean {
  return attempts.has(person) || promises.has(person) || requests.has(person);
}

/** Those who were called come first, as they have the first claim on the budget. */
export function peopleOwed({ attempts, promises, requests }: Claims): number[] {
  return [...new Set([...attempts.keys(), ...promises.keys(), ...requests.keys()])];
}

export function claimOf({ promises, requests }: Claims, person: number): Claim | undefined {
  return promises.get(person) ?? requests.get(person);
}

export function callerOwed(
  { promises, attempts, requests }: Claims,
  person: number,
): string | null {
  return (promises.get(person) ?? attempts.get(person) ?? requests.get(person))?.callerId ?? null;
}
