import { portion } from '../../engine/contracts/learner.js';
import { saveModel } from '../../engine/workflows/saved-model.js';
import { train } from '../../engine/workflows/train.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import { record } from '../activity/record.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { lockProgram } from '../programs/lock.js';
import { withPlanner } from '../programs/planning.js';
import type { PlannerOrder } from '../programs/planning.js';
import { Program } from '../programs/program.entity.js';
import { plannerSettingsOf } from '../programs/settings.js';
import { keepFile, storeFile } from '../storage/stored-files.js';
import { activateIfDue } from './activation.js';
import { sharedRuntime } from './fit-part.js';
import { readModel } from './model-store.js';
import { ModelVersion } from './model-version.entity.js';

const LOAD_SHARE = 0.1;

export interface Training extends PlannerOrder {
  readonly method?: string;
  readonly options?: Readonly<Record<string, string | number>>;
  readonly seed?: number;
  /** Only a scheduled model may take the place of another by itself. */
  readonly scheduled?: boolean;
}

async function fit(job: JobContext, program: Program, training: Training): Promise<TrainedModel> {
  const { budget, discount } = program.settings;
  const { method, options, seed = program.settings.seed } = training;
  const onProgress = portion(job.progress, 0, LOAD_SHARE);
  const { cohort, notes } = await loadCohort(job.db, program, {
    pastFeatures: true,
    withoutRecoded: true,
    onProgress,
  });
  const rival = await readModel(job.db, program.activeModelId);
  const planning = plannerSettingsOf(withPlanner(program.settings, training));
  const { report, ...trained } = await train(
    cohort,
    { ...planning, method, options, seed, budget, discount, rival },
    sharedRuntime(job, portion(job.progress, LOAD_SHARE, 1)),
  );
  return { ...trained, report: { ...report, warnings: [...report.warnings, ...notes] } };
}

export const trainingJob: JobKind<Training> = {
  name: 'training',
  lane: 'compute',
  roles: ['analyst'],
  async run(job, training) {
    const { db, programId } = job;
    const before = await db.findOneByOrFail(Program, { id: programId });
    const trained = await fit(job, before, training);
    const { report } = trained;
    const { actor } = job;
    const purpose = { programId, purpose: 'model', now: actor.now };
    const { id: fileId, size } = await storeFile(db, purpose, [saveModel(trained)]);

    return job.commit(async (tx) => {
      const program = await lockProgram(tx, programId);
      await keepFile(tx, fileId);
      const version = (await tx.countBy(ModelVersion, { programId })) + 1;
      const made = { programId, version, report, createdBy: actor.name, createdAt: actor.now };
      const model = await tx.save(Object.assign(new ModelVersion(), made, { fileId, size }));
      await record(tx, actor, 'model.trained', { programId, subjectId: model.id });
      const { scheduled = false } = training;
      await activateIfDue(tx, actor, program, {
        model,
        trained,
        scheduled,
        rivalId: before.activeModelId,
      });
      return { modelId: model.id };
    });
  },
};
