import { portion } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import { inControlArms } from '../../engine/validity/control-arms.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { claimsOn } from '../callable/claims.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import { stateLag } from '../../engine/workflows/state-lag.js';
import { keepShares, sharingFor } from '../fair-shares/sharing.js';
import { latestObserved, summariesOf } from '../history/summaries.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { CallList } from '../listings/call-list.entity.js';
import { Outcome } from '../listings/outcome.entity.js';
import { shareOut } from '../listings/share-out.js';
import { checkAfterList } from '../model-health/health-check.job.js';
import { readModel } from '../models/model-store.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { budgetFor } from '../programs/budgets.js';
import { currentWeek, labelOf, readPeriod, unitOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';
import { drawTrial, trialPolicyFor } from './draw-trial.js';
import { draw } from './draw.js';
import { warningsOf } from './idle-model.js';
import { checkHistoryIsRecent, nextListPeriod } from './list-period.js';
import { publish, recheckSinceDraw, revisionOf } from './publish.js';
import { sharedScoring } from './score-part.js';
import { countStandings, writeDraw } from './write-list.js';

const LOADED = 0.6;
const DRAWN = 0.8;
const WRITTEN = 0.95;

export interface ListOrder {
  readonly period?: string | number;
  readonly draft?: boolean;
  readonly replace?: boolean;
  readonly scheduled?: boolean;
}

/** The period of the list, and the program with its kind of period settled. */
async function targetOf(job: JobContext, order: ListOrder): Promise<[Program, number]> {
  const { db, actor } = job;
  const program = await db.findOneByOrFail(Program, { id: job.programId });
  if (order.period === undefined) {
    program.periods ??= 'weeks';
    return [program, await nextListPeriod(db, program, actor.now)];
  }
  const { period, periods } = readPeriod(program, order.period);
  program.periods = periods;
  // A scheduled run may have waited in the queue until its week was over.
  return [program, order.scheduled ? Math.max(period, currentWeek(program, actor.now)) : period];
}

async function stageList(job: JobContext, program: Program, period: number): Promise<CallList> {
  const { db, programId, actor } = job;
  const usual = { ...program.settings, ...(await budgetFor(db, program, period)) };
  const trial = await trialPolicyFor(db, program, period, usual);
  const settings = trial?.settings ?? usual;
  const trained = await readModel(db, program.activeModelId);
  const models = trial ? trial.arms.map((arm) => arm.trained) : [trained];
  const data = await loadCohort(db, program, {
    before: period,
    now: actor.now,
    featureKinds: models.flatMap((one) => one?.model.features ?? []),
    onProgress: portion(job.progress, 0, LOADED),
  });
  job.progress({ stage: 'ranking', done: LOADED });
  const situation = {
    ...data,
    period,
    claims: await claimsOn(db, program, actor.now, { period, isOut: false }),
  };
  const sharing = await sharingFor(db, programId, { data, period, settings, inTrial: !!trial });
  const { shares } = sharing;
  const excluded = inControlArms(data.trialArms, controlRuleOf(settings));
  const policy = { settings, trained, shares, excluded };
  const plan = trial
    ? await drawTrial(job, program, situation, trial)
    : await draw(situation, policy, sharedScoring(job));

  job.progress({ stage: 'saving', done: DRAWN });
  const skipped = settings.budget === 0;
  const list = Object.assign(new CallList(), {
    ...{ programId, period, settings, status: 'unfinished', planner: plan.planner },
    ...{ modelId: program.activeModelId, stateCount: data.cohort.stateCount },
    ...{ revision: revisionOf(program), lastRank: plan.entries.length },
    dataThrough: latestObserved(await summariesOf(db, programId), period) ?? null,
    warnings: skipped
      ? [`This ${unitOf(program)} is skipped: its budget is 0.`]
      : [...(await warningsOf(db, programId, plan)), ...sharing.warnings],
    standings: countStandings(plan),
    createdBy: actor.name,
    createdAt: actor.now,
  });
  await job.stage(async (tx) => {
    await tx.delete(CallList, { programId, status: 'unfinished' });
    await tx.save(list);
    await keepShares(tx, list.id, sharing, { report: plan.shares, trained });
  });
  await writeDraw(job, list, situation, plan);
  await job.stage((tx) => shareOut(tx, programId, list.id));
  return list;
}

async function alertIfStale(tx: Db, program: Program, list: CallList, now: Date): Promise<void> {
  const { id, programId, period, dataThrough, settings } = list;
  if ((dataThrough ?? -Infinity) >= period - stateLag(settings) || settings.budget === 0) return;
  // A program's first list has no earlier week to wait for.
  if (dataThrough === null && (await tx.countBy(CallList, { programId })) === 1) return;
  const cause = labelOf(program, period);
  const used =
    dataThrough === null ? 'without any' : `from those of ${labelOf(program, dataThrough)}`;
  const message = `Last week's states had not arrived, so the list for ${cause} was made ${used}.`;
  await raiseAlerts(tx, programId, now, [{ kind: 'stale_data', cause, subjectId: id, message }]);
}

async function settleCalendar(tx: Db, asRead: Program): Promise<Program> {
  const { id, periods, settings } = asRead;
  const program = await lockProgram(tx, id);
  if (
    (program.periods ?? periods) !== periods ||
    program.settings.weekStart !== settings.weekStart
  ) {
    throw new InputError("The program's periods changed meanwhile. Make the list again.");
  }
  await tx.update(Program, { id }, { periods });
  return Object.assign(program, { periods });
}

async function calledSince(tx: Db, programId: string, serial: number): Promise<number[]> {
  const query = sql`SELECT DISTINCT person FROM outcome
                    WHERE program_id = ${programId} AND serial > ${serial}`;
  return (await rows<Pick<Outcome, 'person'>>(tx, query)).map(({ person }) => person);
}

export const callListJob: JobKind<ListOrder> = {
  name: 'call-list',
  lane: 'data',
  roles: ['coordinator'],
  errorsNameNobody: true,
  async run(job, order) {
    const { programId } = job;
    const [asRead, period] = await targetOf(job, order);
    const standing = async (db: Db): Promise<CallList | null> =>
      order.replace ? null : db.findOneBy(CallList, { programId, period, status: 'published' });
    const made = await standing(job.db);
    const isNamed = order.period !== undefined && !order.scheduled;
    if (!made && !isNamed) await checkHistoryIsRecent(job.db, asRead, period);
    const lastOutcome = (await job.db.maximum(Outcome, 'serial', { programId })) ?? 0;
    const list = made ?? (await stageList(job, asRead, period));

    job.progress({ stage: 'publishing', done: WRITTEN });
    return job.commit(async (tx) => {
      const { actor } = job;
      const program = await settleCalendar(tx, asRead);
      const called = await calledSince(tx, programId, lastOutcome);
      // A coordinator may have published a draft while this list was being drawn.
      const callListId = (await standing(tx))?.id ?? list.id;
      if (callListId !== list.id || list.status !== 'unfinished') {
        await tx.delete(CallList, { programId, status: 'unfinished' });
      } else if (order.draft) {
        await tx.delete(CallList, { programId, period, status: 'draft' });
        await tx.update(CallList, { id: list.id }, { status: 'draft' });
        await recheckSinceDraw(tx, program, actor.now, list, called);
        await record(tx, actor, 'list.drafted', { programId, subjectId: list.id });
      } else {
        await publish(tx, actor, program, list, called);
        if (order.scheduled) await alertIfStale(tx, program, list, actor.now);
      }
      if (callListId === list.id && list.status === 'unfinished')
        await checkAfterList(tx, actor, list);
      return { callListId };
    });
  },
};
