import { CALL } from '../../engine/cohort/history.js';
import { recentEngagement } from '../../engine/selection/reason.js';
import { loadHistories } from '../cohorts/load-cohort.js';
import { CallList } from '../listings/call-list.entity.js';
import { insertEntries, recentStates } from '../listings/new-entries.js';
import { assign } from '../listings/share-out.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { callerOwed, claimOf } from './claims.js';
import type { Claims } from './claims.js';
import type { Finding } from './review.js';

export async function setWithdrawals(
  tx: Db,
  list: CallList,
  causes: readonly Pick<Finding, 'person' | 'cause'>[],
): Promise<void> {
  if (causes.length === 0) return;
  const given = causes.map(({ person, cause }) => ({ person, cause }));
  await execute(
    tx,
    sql`UPDATE entry e SET withdrawn_for = cause
        FROM jsonb_to_recordset(${json(given)}) AS given (person int, cause text)
        WHERE call_list_id = ${list.id} AND e.person = given.person`,
  );
}

/**
 * Gives each entry to the caller of its claim, but only when the claim is new, so that a coordinator
 * can still hand it on. Returns the people whose entries were given.
 */
export async function followClaims(
  tx: Db,
  findings: readonly Finding[],
  claims: Claims,
): Promise<number[]> {
  const entries = findings.flatMap(({ entry }) => entry ?? []);
  const changed = entries.flatMap(({ id, person, claimId }) => {
    const claim = claimOf(claims, person)?.id ?? null;
    return claim === claimId
      ? []
      : { id, person, claimId: claim, callerId: callerOwed(claims, person) };
  });
  if (changed.length === 0) return [];
  await execute(
    tx,
    sql`UPDATE entry e SET claim_id = "claimId"
        FROM jsonb_to_recordset(${json(changed)}) AS given (id uuid, "claimId" uuid)
        WHERE e.id = given.id`,
  );
  const given = changed.filter(({ claimId, callerId }) => claimId && callerId);
  await assign(tx, given);
  return given.map(({ person }) => person);
}

/** Puts people at the end of a list. Nothing was left to chance, so their propensity is 1. */
export async function addEntries(
  tx: Db,
  program: Program,
  list: CallList,
  people: readonly number[],
  claims: Claims,
): Promise<void> {
  if (people.length === 0) return;
  const { id, period } = list;
  const past = await loadHistories(tx, program, people, period);
  const { lastRank } = await tx.findOneByOrFail(CallList, { id });
  await tx.update(CallList, { id }, { lastRank: lastRank + people.length });
  const entries = people.map((person, i) => {
    const attempt = claims.attempts.get(person);
    const promised = { kind: 'promised' } as const;
    return {
      ...{ person, rank: lastRank + i + 1, index: null, propensity: 1 },
      action: attempt?.action ?? CALL,
      reason: attempt?.reason ?? { recent: recentEngagement(past, i, period), ground: promised },
      recentStates: recentStates(past, i, period),
      callerId: callerOwed(claims, person),
      claimId: claimOf(claims, person)?.id ?? null,
    };
  });
  await insertEntries(tx, list, entries);
}
