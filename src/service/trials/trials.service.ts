import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { plannerNamed } from '../../engine/catalogue.js';
import { spelledAsIn } from '../../files/audit/names.js';
import { levelOf } from '../../files/cells/text.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { enqueue } from '../jobs/enqueue.js';
import type { AcceptedJob } from '../jobs/jobs.dto.js';
import { checkModel } from '../models/model-store.js';
import { ModelVersion } from '../models/model-version.entity.js';
import { Database } from '../platform/database/database.js';
import type { Db } from '../platform/database/sql.js';
import { LARGEST_INTEGER } from '../platform/http/fields.js';
import { conflict, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { checkPlanning, knownStateCount, withPlanner } from '../programs/planning.js';
import type { Program } from '../programs/program.entity.js';
import { hasStarted, Trial } from './trial.entity.js';
import type { Design, TrialArm } from './trial.entity.js';
import { latestListed, trialDraftJob, trialStartJob } from './trial.jobs.js';
import type { NewTrial, TrialStartOrder } from './trials.dto.js';

const MOST_ARMS = 6;
const MOST_STRATIFIERS = 4;

function designOf(order: NewTrial, { settings }: Program): Design {
  const { name, periods, effectPer100Calls = null } = order;
  const names = order.arms.map((arm) => arm.name);
  const control = spelledAsIn(names, order.control);
  const stratifyBy = [...new Set(order.stratifyBy)];
  if (names.length < 2 || names.length > MOST_ARMS)
    throw invalid('arms', `must have from 2 to ${MOST_ARMS} arms`);
  if (new Set(names.map(levelOf)).size < names.length) throw invalid('arms', 'names one arm twice');
  if (order.arms.every(({ budget }) => budget === 0))
    throw invalid('arms', 'must have an arm that makes calls');
  if (!names.includes(control))
    throw invalid('control', `must be one of the arms: ${names.join(', ')}`);
  if (stratifyBy.length > MOST_STRATIFIERS)
    throw invalid('stratifyBy', `may name at most ${MOST_STRATIFIERS} features`);
  const arms = order.arms.map(({ name, budget, share = 1, modelId = null, ...asked }) => {
    const { planner, plannerOptions } = withPlanner(settings, asked);
    return { name, budget, share, planner, plannerOptions, modelId };
  });
  // With one default seed, a second trial would put everyone in the same arms as the first.
  const seed = order.seed ?? randomInt(LARGEST_INTEGER);
  return { name, arms, control, periods, stratifyBy, seed, effectPer100Calls };
}

/** An arm that another planner stood in for would not be the arm that the trial names. */
async function checkArm(tx: Db, program: Program, arm: TrialArm): Promise<void> {
  const { budget, planner, modelId } = arm;
  await checkModel(tx, program.id, modelId, 'arms');
  if (budget === 0) return;
  const settings = { ...withPlanner(program.settings, arm), budget };
  checkPlanning(settings, await knownStateCount(tx, program.id, settings), 'arms');
  if (!plannerNamed(planner).train) return;
  const id = modelId ?? program.activeModelId;
  const model = id === null ? null : await tx.findOneBy(ModelVersion, { id });
  if (model?.report.trainedPlanner?.name === planner) return;
  throw invalid('arms', `needs a model that was trained with ${planner}, for "${arm.name}"`);
}

function checkIsDraft(trial: Trial): void {
  if (hasStarted(trial))
    throw conflict('trial_started', 'The trial has started, and its assignments are permanent.');
}

@Injectable()
export class TrialsService {
  constructor(private readonly database: Database) {}

  draft(actor: Actor, program: Program, order: NewTrial): Promise<Plain<AcceptedJob>> {
    const design = designOf(order, program);
    return this.database.transaction(async (tx) => {
      for (const arm of design.arms) await checkArm(tx, program, arm);
      return enqueue(tx, actor, program.id, trialDraftJob, design);
    });
  }

  start(
    actor: Actor,
    given: Trial,
    { firstPeriod: asked }: TrialStartOrder,
  ): Promise<Plain<AcceptedJob>> {
    return this.locked(given, (tx, trial, program) => {
      checkIsDraft(trial);
      const firstPeriod =
        asked === undefined ? asked : readPeriod(program, asked, 'firstPeriod').period;
      return enqueue(tx, actor, program.id, trialStartJob, { trialId: trial.id, firstPeriod });
    });
  }

  /** The lists that it has made stay its own. Later ones are the program's again. */
  end(actor: Actor, given: Trial): Promise<Trial> {
    return this.locked(given, async (tx, trial, { id: programId }) => {
      if (!hasStarted(trial))
        throw conflict('trial_not_started', 'The trial is a draft. Delete it instead.');
      const lastPeriod = Math.max(trial.firstPeriod - 1, await latestListed(tx, programId));
      if (lastPeriod >= trial.lastPeriod) return trial;
      await tx.update(Trial, { id: trial.id }, { lastPeriod, endedAt: actor.now });
      await record(tx, actor, 'trial.ended', { programId, subjectId: trial.id });
      return tx.findOneByOrFail(Trial, { id: trial.id });
    });
  }

  discard(actor: Actor, given: Trial): Promise<void> {
    return this.locked(given, async (tx, trial, { id: programId }) => {
      checkIsDraft(trial);
      await tx.delete(Trial, { id: trial.id });
      await record(tx, actor, 'trial.discarded', { programId, subjectId: trial.id });
    });
  }

  private locked<T>(
    { id, programId }: Trial,
    work: (tx: Db, trial: Trial, program: Program) => Promise<T>,
  ): Promise<T> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const trial = await tx.findOneBy(Trial, { id });
      if (!trial) throw notFound('trial');
      return work(tx, trial, program);
    });
  }
}
