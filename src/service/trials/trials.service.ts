import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { spelledAsIn } from '../../files/audit/names.js';
import { levelOf } from '../../files/cells/text.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { enqueue } from '../jobs/enqueue.js';
import type { AcceptedJob } from '../jobs/jobs.dto.js';
import { checkModel } from '../models/model-store.js';
import { Database } from '../platform/database/database.js';
import type { Db } from '../platform/database/sql.js';
import { LARGEST_INTEGER } from '../platform/http/fields.js';
import { conflict, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { hasStarted, Trial } from './trial.entity.js';
import type { Design } from './trial.entity.js';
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
  const arms = order.arms.map(
    ({ name, budget, share = 1, planner = settings.planner, modelId = null }) => ({
      name,
      budget,
      share,
      planner,
      modelId,
    }),
  );
  // With one default seed, a second trial would put everyone in the same arms as the first.
  const seed = order.seed ?? randomInt(LARGEST_INTEGER);
  return { name, arms, control, periods, stratifyBy, seed, effectPer100Calls };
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
      for (const { modelId } of design.arms) await checkModel(tx, program.id, modelId, 'arms');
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
