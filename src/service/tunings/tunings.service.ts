import { Injectable } from '@nestjs/common';
import type { Round } from '../../engine/workflows/tuning.js';
import { levelOf } from '../../files/cells/text.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { peopleOf } from '../beneficiaries/current.js';
import { latestObserved, summariesOf } from '../history/summaries.js';
import { enqueue } from '../jobs/enqueue.js';
import type { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { exists, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { budgetFor } from '../programs/budgets.js';
import { earliestOpen, labelOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { PeriodBudget } from '../programs/period-budget.entity.js';
import type { Program } from '../programs/program.entity.js';
import { checkNoTrialIn } from '../trials/clashes.js';
import { latestListed } from '../trials/trial.jobs.js';
import { proposalJob } from './proposal.job.js';
import { withSiteShare } from './site-share.js';
import { awaitsApproval, Tuning } from './tuning.entity.js';
import type { ApprovedRound, TuningDesign } from './tuning.entity.js';
import { datesOf, tuningView } from './tunings.dto.js';
import type { NewTuning, WholeTuning } from './tunings.dto.js';

const MOST_VALUES = 100;

async function designOf(tx: Db, programId: string, asked: NewTuning): Promise<TuningDesign> {
  const { name, site = null, periods } = asked;
  const values = [...new Set(asked.values)].sort((a, b) => a - b);
  if (values.length < 2 || values.length > MOST_VALUES) {
    throw invalid('values', `must hold from 2 to ${MOST_VALUES} different numbers`);
  }
  if (site === null) return { name, values, site, periods };

  if (values.some((value) => value < 0 || value > 100)) {
    throw invalid('values', "must be percentages from 0 to 100, for a site's share");
  }
  const atSite = sql`SELECT FROM ${peopleOf(programId)} b WHERE present AND site_key = ${levelOf(site)}`;
  if (!(await exists(tx, atSite))) throw notFound('site in this program', 'site');
  return { name, values, site, periods };
}

/**
 * The periods that a value approved now would hold for, unless there are no states yet. No two
 * rounds of any of a program's tunings overlap, or neither's results would be its own.
 */
async function nextRound(
  db: Db,
  program: Program,
  { periods }: TuningDesign,
  now: Date,
): Promise<Pick<Round, 'first' | 'last'> | undefined> {
  const programId = program.id;
  const observed = latestObserved(await summariesOf(db, programId));
  if (observed === undefined) return undefined;
  const tunings = await db.findBy(Tuning, { programId });
  const ends = tunings.flatMap(({ rounds }) => rounds.map(({ last }) => last));
  const taken = Math.max(observed, await latestListed(db, programId), ...ends);
  const first = Math.max(taken + 1, earliestOpen(program, now));
  return { first, last: first + periods - 1 };
}

/** Sets the budgets of the round's periods, or else tells the staff what to do. */
async function putInForce(
  tx: Db,
  actor: Actor,
  program: Program,
  { id, design }: Tuning,
  { value, first, last }: ApprovedRound,
): Promise<void> {
  const programId = program.id;
  if (design.site === null) {
    const span = `from ${labelOf(program, first)} through ${labelOf(program, last)}`;
    const message = `For the lists ${span}, work with "${design.name}" set to ${value}.`;
    const alert = { kind: 'setting_to_try', cause: `${id} ${first}`, subjectId: id } as const;
    return raiseAlerts(tx, programId, actor.now, [{ ...alert, message }]);
  }
  for (let period = first; period <= last; period++) {
    const budget = withSiteShare(await budgetFor(tx, program, period), design.site, value);
    await tx.save(PeriodBudget, { programId, period, ...budget });
  }
}

@Injectable()
export class TuningsService {
  constructor(private readonly database: Database) {}

  async whole(tuning: Tuning, program: Program, now: Date): Promise<Plain<WholeTuning>> {
    const { db } = this.database;
    const { design, rounds, proposal } = tuning;
    const observed = latestObserved(await summariesOf(db, program.id)) ?? -Infinity;
    const next = awaitsApproval(tuning) && (await nextRound(db, program, design, now));
    return {
      ...tuningView(tuning, program),
      proposal,
      awaitsStates: rounds.some(({ last }) => last > observed),
      nextRound: next ? datesOf(program, next) : null,
    };
  }

  create(actor: Actor, programId: string, asked: NewTuning): Promise<Plain<AcceptedJob>> {
    return this.database.transaction(async (tx) => {
      await lockProgram(tx, programId);
      const design = await designOf(tx, programId, asked);
      const made = { programId, design, rounds: [], createdBy: actor.name, createdAt: actor.now };
      const { id: tuningId } = await tx.save(Object.assign(new Tuning(), made));
      await record(tx, actor, 'tuning.created', { programId, subjectId: tuningId });
      return enqueue(tx, actor, programId, proposalJob, { tuningId });
    });
  }

  propose(actor: Actor, { id: tuningId, programId }: Tuning): Promise<Plain<AcceptedJob>> {
    return this.database.transaction((tx) =>
      enqueue(tx, actor, programId, proposalJob, { tuningId }),
    );
  }

  approve(actor: Actor, { id, programId }: Tuning, value: number): Promise<Tuning> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const tuning = await tx.findOneByOrFail(Tuning, { id });
      const { design, proposal } = tuning;
      if (!design.values.includes(value)) {
        throw invalid('value', `must be one of ${design.values.join(', ')}`);
      }
      if (!proposal || !awaitsApproval(tuning)) {
        throw conflict('no_proposal', 'No proposal is waiting. Ask for the next one first.');
      }
      const span = await nextRound(tx, program, design, actor.now);
      if (!span) {
        throw conflict('no_history', 'The program has no states yet. Import its history first.');
      }
      await checkNoTrialIn(tx, program, span);
      const round = { value, ...span, proposed: proposal.value, approvedBy: actor.name };
      tuning.rounds.push(round);
      await tx.update(Tuning, { id }, { rounds: tuning.rounds });
      await putInForce(tx, actor, program, tuning, round);
      const details = { value, ...datesOf(program, span) };
      await record(tx, actor, 'tuning.approved', { programId, subjectId: id, details });
      return tuning;
    });
  }
}
