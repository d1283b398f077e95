import { coversSite } from '../access/principal.js';
import type { User } from '../auth/user.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import type { CallerProfile } from './callers.entity.js';

export type Caller = Pick<User, 'id' | 'email' | 'name' | 'worker' | 'sites'> &
  Pick<CallerProfile, 'languages' | 'awayFrom' | 'awayUntil'>;

export function callersOf(db: Db, programId: string): Promise<Caller[]> {
  return rows(
    db,
    sql`SELECT id, email, name, worker, sites, coalesce(languages, '{}') AS languages,
               away_from, away_until
        FROM account LEFT JOIN caller_profile ON caller_id = id AND program_id = ${programId}
        WHERE role = 'caller' AND active AND ${programId} = ANY(program_ids) ORDER BY serial`,
  );
}

export function isAway({ awayFrom, awayUntil }: Caller, period: number): boolean {
  return awayFrom !== null && awayFrom <= period && period <= (awayUntil ?? Infinity);
}

/** `period` is the list's, if the people are on one. */
export async function checkCaller(
  db: Db,
  programId: string,
  callerId: string,
  people: readonly { readonly site: string | null }[],
  period?: number,
): Promise<void> {
  const caller = (await callersOf(db, programId)).find(({ id }) => id === callerId);
  if (!caller) throw invalid('callerId', 'must be an active caller in this program');
  if (!people.every(({ site }) => coversSite(caller, site))) {
    throw invalid('callerId', "must be a caller who may call at the person's site");
  }
  if (period !== undefined && isAway(caller, period)) {
    throw invalid('callerId', "must be a caller who is not away in this list's period");
  }
}
