import { portion } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import { modelHealth } from '../../engine/workflows/model-health.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import { enqueue } from '../jobs/enqueue.js';
import type { JobKind } from '../jobs/job-kind.js';
import type { CallList } from '../listings/call-list.entity.js';
import { readModel } from '../models/model-store.js';
import { ModelVersion } from '../models/model-version.entity.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { rulesOf } from '../programs/settings.js';
import { HealthCheck } from './health-check.entity.js';

const LOADED = 0.6;

export interface CheckOrder {
  readonly modelId: string;
  readonly otherModelId: string | null;
}

/** One alert for each model, and only while it is the active one. */
async function alertDue(tx: Db, program: Program, check: HealthCheck): Promise<void> {
  const { id: subjectId, modelId, createdAt } = check;
  if (!check.health.retrainingDue || modelId !== program.activeModelId) return;
  const { version } = await tx.findOneByOrFail(ModelVersion, { id: modelId });
  const message = `Retraining is due for model ${version}. ${check.health.reasons.join(' ')}`;
  await raiseAlerts(tx, program.id, createdAt, [
    { kind: 'retraining_due', cause: modelId, subjectId, message },
  ]);
}

export const healthCheckJob: JobKind<CheckOrder> = {
  name: 'health-check',
  lane: 'compute',
  roles: ['analyst'],
  async run(job, order) {
    const { db, programId } = job;
    const program = await db.findOneByOrFail(Program, { id: programId });
    const trained = await readModel(db, order.modelId);
    if (!trained) throw new InputError('There is no model to check.');
    const other = await readModel(db, order.otherModelId);
    const { cohort } = await loadCohort(db, program, {
      featureKinds: [...trained.model.features, ...(other?.model.features ?? [])],
      pastFeatures: true,
      onProgress: portion(job.progress, 0, LOADED),
    });
    job.progress({ stage: 'checking', done: LOADED });
    const { settings } = program;
    const health = modelHealth(cohort, trained, {
      ...rulesOf(settings),
      budget: settings.budget,
      other,
    });

    return job.commit(async (tx) => {
      const made = { ...order, programId, health, createdAt: job.actor.now };
      const locked = await lockProgram(tx, programId);
      const check = await tx.save(Object.assign(new HealthCheck(), made));
      await alertDue(tx, locked, check);
      return { healthCheckId: check.id };
    });
  },
};

/** Each list that was made from states newer than its model is a reason to look at the model. */
export async function checkAfterList(tx: Db, actor: Actor, list: CallList): Promise<void> {
  const { programId, modelId, dataThrough } = list;
  if (modelId === null || dataThrough === null) return;
  const { report } = await tx.findOneByOrFail(ModelVersion, { id: modelId });
  if (dataThrough <= (report.data.periods?.last ?? -Infinity)) return;
  await enqueue(tx, actor, programId, healthCheckJob, { modelId, otherModelId: null });
}
