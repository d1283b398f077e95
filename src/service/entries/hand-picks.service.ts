import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { isControlArm } from '../../engine/validity/control-arms.js';
import type { Actor, Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { findPerson, withPerson } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { checkIsLive, withLockedList } from '../call-lists/locked-list.js';
import { among, IS_WAITING } from '../callable/claims.js';
import { standingPromises } from '../callable/promises.js';
import { recheck, recheckList } from '../callable/recheck.js';
import { review } from '../callable/review.js';
import type { CallList } from '../listings/call-list.entity.js';
import { checkCaller } from '../listings/callers.js';
import { checkControlIsKnown } from '../listings/control-arms.js';
import { CallRequest, Entry } from '../listings/entry.entity.js';
import { Database } from '../platform/database/database.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';
import type { AddedEntry, GaveWay, HandPick } from './hand-picks.dto.js';

const notCallable = (why: string): Error => conflict('not_callable', why, 'beneficiaryId');

async function findCallable(
  tx: Db,
  actor: Principal,
  program: Program,
  pick: Plain<HandPick>,
): Promise<Person> {
  const person = await findPerson(tx, actor, program.id, pick.beneficiaryId);
  if (person.status !== 'active') throw notCallable(`Their status is ${person.status}.`);
  if (isControlArm(person.trialArm, controlRuleOf(program.settings))) {
    throw notCallable('They are in a control arm.');
  }
  if (person.trialArm !== null) await checkControlIsKnown(tx, program);
  if (pick.callerId) await checkCaller(tx, program.id, pick.callerId, [person]);
  return person;
}

/** Why a request did not put someone on a list. */
async function refusal(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  person: number,
): Promise<Error> {
  const people = [person];
  const [{ cause }] = (await review(tx, program, now, list, { people, reread: [] })).findings;
  if (cause === null)
    return conflict('budget_spent', "The list's budget is spent. Ask for the next list.");
  if (cause === 'control_arm') return notCallable('They are in a trial arm that gets no calls.');
  if (cause !== 'promised_later') return notCallable(`Their status is ${cause}.`);
  const day = (await standingPromises(tx, program, among(people))).get(person)?.day;
  return notCallable(
    `They asked not to be called until ${day}. To call sooner, correct that outcome.`,
  );
}

async function remember(
  tx: Db,
  actor: Actor,
  { programId, person }: Person,
  { callerId }: Plain<HandPick>,
  period: number | null,
): Promise<CallRequest> {
  const id = randomUUID();
  const made = { createdBy: actor.name, createdAt: actor.now };
  await tx.insert(CallRequest, { id, programId, person, period, callerId, ...made });
  await record(tx, actor, 'call.requested', { programId, subjectId: id, person });
  return tx.findOneByOrFail(CallRequest, { id });
}

function named(tx: Db, list: CallList, people: readonly number[]): Promise<Plain<GaveWay>[]> {
  return rows(
    tx,
    sql`SELECT rank, b.id AS beneficiary_id, b.name,
               (SELECT coalesce(name, email) FROM account WHERE id = e.caller_id) AS caller
        FROM entry e ${withPerson(sql`e`)}
        WHERE call_list_id = ${list.id} AND e.person = ANY(${people}) ORDER BY rank`,
  );
}

/** People whom a coordinator adds by hand. The request is stored, and the lists follow from it. */
@Injectable()
export class HandPicksService {
  constructor(private readonly database: Database) {}

  addToList(actor: Principal, given: CallList, pick: Plain<HandPick>): Promise<Plain<AddedEntry>> {
    return withLockedList(this.database, given, async (tx, program, list) => {
      checkIsLive(list);
      const chosen = await findCallable(tx, actor, program, pick);
      const people = [chosen.person];
      const isListed = { callListId: list.id, person: chosen.person, withdrawnFor: IsNull() };
      if (await tx.existsBy(Entry, isListed)) {
        throw conflict('already_listed', 'They are on this list.', 'beneficiaryId');
      }
      await remember(tx, actor, chosen, pick, list.period);
      const scope = { people, reread: [], askedBy: actor };
      const displaced = await recheckList(tx, program, actor.now, list, scope);
      const entry = await tx.findOneBy(Entry, isListed);
      if (!entry) throw await refusal(tx, program, actor.now, list, chosen.person);
      return { id: entry.id, rank: entry.rank, gaveWay: await named(tx, list, displaced) };
    });
  }

  requestForNextList(
    actor: Principal,
    programId: string,
    pick: Plain<HandPick>,
  ): Promise<CallRequest> {
    return this.database.transaction(async (tx) => {
      const chosen = await findCallable(tx, actor, await lockProgram(tx, programId), pick);
      await execute(
        tx,
        sql`DELETE FROM call_request r
            WHERE program_id = ${programId} AND person = ${chosen.person} AND ${IS_WAITING}`,
      );
      const request = await remember(tx, actor, chosen, pick, null);
      await recheck(tx, programId, actor.now, [chosen.person]);
      return request;
    });
  }
}
