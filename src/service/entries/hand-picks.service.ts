import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { costOf } from '../../engine/bandit/units.js';
import { CALL } from '../../engine/cohort/history.js';
import { actionSettings } from '../../engine/contracts/actions.js';
import { recentEngagement } from '../../engine/selection/reason.js';
import { isControlArm } from '../../engine/validity/control-arms.js';
import { coversSite } from '../access/principal.js';
import type { Actor, Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { findPerson, withPerson } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { checkIsLive, withLockedList } from '../call-lists/locked-list.js';
import { insertEntries, recentStates } from '../call-lists/write-list.js';
import { loadPerson } from '../cohorts/load-cohort.js';
import { roomUnderShares } from '../fair-shares/room.js';
import type { Spending } from '../fair-shares/room.js';
import type { CallList } from '../listings/call-list.entity.js';
import { checkCaller } from '../listings/callers.js';
import { checkControlIsKnown } from '../listings/control-arms.js';
import { CallRequest, Entry } from '../listings/entry.entity.js';
import { UNATTEMPTED } from '../listings/open-lists.js';
import { shareOut } from '../listings/share-out.js';
import { withdraw } from '../listings/withdraw.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import { budgetGroups } from '../programs/budgets.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';
import { isUncalledInTrial } from '../trials/enrolment.js';

export interface HandPick {
  readonly beneficiaryId: string;
  readonly callerId?: string;
}

async function findCallable(
  tx: Db,
  actor: Principal,
  program: Program,
  pick: HandPick,
): Promise<Person> {
  const person = await findPerson(tx, actor, program.id, pick.beneficiaryId);
  const refuse = (why: string): Error => conflict('not_callable', why, 'beneficiaryId');
  if (person.status !== 'active') throw refuse(`Their status is ${person.status}.`);
  if (isControlArm(person.trialArm, controlRuleOf(program.settings))) {
    throw refuse('They are in a control arm.');
  }
  if (person.trialArm !== null) await checkControlIsKnown(tx, program);
  if (pick.callerId) await checkCaller(tx, program.id, pick.callerId, [person]);
  return person;
}

/** If the person's part of the budget is spent, its last entries that nobody has tried give way. */
async function makeRoom(
  tx: Db,
  actor: Actor,
  program: Program,
  list: CallList,
  newcomer: Person,
): Promise<void> {
  const { budgets, groupOf } = budgetGroups(list.settings);
  const spending = await rows<Spending & { person: number; movable: boolean }>(
    tx,
    sql`SELECT e.person, e.action, b.site, b.features,
               ${UNATTEMPTED} AND reason->'ground'->>'kind' <> 'promised' AS movable
        FROM entry e ${withPerson(sql`e`)}
        WHERE call_list_id = ${list.id} AND (withdrawn_for IS NULL OR NOT ${UNATTEMPTED})
        ORDER BY rank`,
  );
  const { costs } = actionSettings(list.settings.otherActions);
  const room = (await roomUnderShares(tx, list, newcomer, spending, costs)) ?? {
    budget: budgets[groupOf(newcomer.site)],
    rivals: spending.filter(({ site }) => groupOf(site) === groupOf(newcomer.site)),
  };
  const { budget, rivals, yielding = rivals } = room;
  const spent = costOf([CALL, ...rivals.map(({ action }) => action)], costs);
  // Promised calls can have overspent already. One more then takes the place of one call.
  const needed = Math.min(1, Math.round(100 * (spent - budget)) / 100);
  const movable = yielding.filter((entry) => entry.movable && coversSite(actor, entry.site));
  const displaced: typeof spending = [];
  while (
    costOf(
      displaced.map(({ action }) => action),
      costs,
    ) < needed
  ) {
    const last = movable.pop();
    if (!last) throw conflict('budget_spent', "The list's budget is spent. Ask for the next list.");
    displaced.push(last);
  }
  const withdrawals = displaced.map(({ person }) => ({ person, cause: 'displaced' as const }));
  if (withdrawals.length > 0) await withdraw(tx, program, actor.now, withdrawals, list.id);
}

/** People whom a coordinator adds by hand. They use the budget, and have propensity 1. */
@Injectable()
export class HandPicksService {
  constructor(private readonly database: Database) {}

  addToList(actor: Principal, given: CallList, pick: HandPick): Promise<Entry> {
    return withLockedList(this.database, given, async (tx, program, list) => {
      checkIsLive(list);
      const { id: callListId, period } = list;
      const chosen = await findCallable(tx, actor, program, pick);
      const { person } = chosen;
      if (await tx.existsBy(Entry, { callListId, person })) {
        throw conflict('already_listed', 'They are, or were, on this list.', 'beneficiaryId');
      }
      if (await isUncalledInTrial(tx, program.id, person, period)) {
        throw conflict(
          'not_callable',
          'They are in a trial arm that gets no calls.',
          'beneficiaryId',
        );
      }
      await makeRoom(tx, actor, program, list, chosen);
      const past = await loadPerson(tx, program, person, period);
      await insertEntries(tx, list, [
        {
          person,
          action: CALL,
          index: null,
          propensity: 1,
          callerId: pick.callerId ?? null,
          rank: ((await tx.maximum(Entry, 'rank', { callListId })) ?? 0) + 1,
          reason: { recent: recentEngagement(past, 0, period), ground: { kind: 'promised' } },
          recentStates: recentStates(past, 0, period),
        },
      ]);
      await shareOut(tx, program.id, callListId);
      // Kept so that the person keeps their place if the period's list is drawn again.
      await this.remember(tx, actor, chosen, pick, period);
      return tx.findOneByOrFail(Entry, { callListId, person });
    });
  }

  requestForNextList(actor: Principal, programId: string, pick: HandPick): Promise<CallRequest> {
    return this.database.transaction(async (tx) => {
      const chosen = await findCallable(tx, actor, await lockProgram(tx, programId), pick);
      await tx.delete(CallRequest, { programId, person: chosen.person, period: IsNull() });
      return this.remember(tx, actor, chosen, pick, null);
    });
  }

  private async remember(
    tx: Db,
    actor: Actor,
    { programId, person }: Person,
    { callerId }: HandPick,
    period: number | null,
  ): Promise<CallRequest> {
    const id = randomUUID();
    const made = { createdBy: actor.name, createdAt: actor.now };
    await tx.insert(CallRequest, { id, programId, person, period, callerId, ...made });
    await record(tx, actor, 'call.requested', { programId, subjectId: id, person });
    return tx.findOneByOrFail(CallRequest, { id });
  }
}
