import { portion } from '../../engine/contracts/learner.js';
import { saveModel } from '../../engine/workflows/saved-model.js';
import { train } from '../../engine/workflows/train.js';
import { NO_METHOD } from '../../engine/workflows/trained-model.js';
import type { TrainedModel, TrainingReport } from '../../engine/workflows/trained-model.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import { withPlanner } from '../programs/planning.js';
import type { PlannerOrder } from '../programs/planning.js';
import { Program } from '../programs/program.entity.js';
import { plannerSettingsOf } from '../programs/settings.js';
import { keepFile, storeFile } from '../storage/stored-files.js';
import { sharedRuntime } from './fit-part.js';
import { activate, readModel } from './model-store.js';
import { ModelVersion } from './model-version.entity.js';

const LOAD_SHARE = 0.1;

export interface Training extends PlannerOrder {
  readonly method?: string;
  readonly options?: Readonly<Record<string, string | number>>;
  readonly seed?: number;
  /** Only a scheduled model may become active by itself. */
  readonly scheduled?: boolean;
}

async function fit(job: JobContext, program: Program, training: Training): Promise<TrainedModel> {
  const { budget, discount } = program.settings;
  const { method, options, seed = program.settings.seed } = training;
  const onProgress = portion(job.progress, 0, LOAD_SHARE);
  const { cohort, notes } = await loadCohort(job.db, program, { pastFeatures: true, onProgress });
  const rival = await readModel(job.db, program.activeModelId);
  const planning = plannerSettingsOf(withPlanner(program.settings, training));
  const { report, ...trained } = await train(
    cohort,
    { ...planning, method, options, seed, budget, discount, rival },
    sharedRuntime(job, portion(job.progress, LOAD_SHARE, 1)),
  );
  return { ...trained, report: { ...report, warnings: [...report.warnings, ...notes] } };
}

function objectionTo(report: TrainingReport, before: Program, now: Program): string | undefined {
  if (report.method === NO_METHOD) return 'the history gave it nothing to learn from';
  if (before.activeModelId !== now.activeModelId) return 'another was activated while it trained';
  if (report.rematch?.shownWorse) return 'held-out evidence shows it worse than the active one';
  return undefined;
}

async function activateOrHoldBack(
  tx: Db,
  actor: Actor,
  program: Program,
  { id, version }: ModelVersion,
  objection: string | undefined,
): Promise<void> {
  if (objection === undefined) return activate(tx, actor, program, id);
  const message = `Model ${version} was not activated, because ${objection}.`;
  await raiseAlerts(tx, program.id, actor.now, [
    { kind: 'model_held_back', cause: id, subjectId: id, message },
  ]);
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
      if (training.scheduled && program.settings.autoActivate) {
        await activateOrHoldBack(tx, actor, program, model, objectionTo(report, before, program));
      }
      return { modelId: model.id };
    });
  },
};
