import { portion } from '../../engine/contracts/learner.js';
import type { OnProgress } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import { record } from '../activity/record.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { CohortRequest, ProgramCohort } from '../cohorts/load-cohort.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { readModel } from '../models/model-store.js';
import { notFound } from '../platform/http/problem.js';
import { Program } from '../programs/program.entity.js';
import { Simulation } from './simulation.entity.js';
import type { Findings } from './simulation.entity.js';

const LOADED = 0.1;

export const NO_MODEL = 'The program has no active model to simulate. Train or activate one.';

/** What a simulation may draw on. */
export interface Material {
  readonly program: Program;
  /** The program's people, and its active model. */
  readonly load: (
    request?: Pick<CohortRequest, 'pastFeatures'>,
  ) => Promise<ProgramCohort & { trained: TrainedModel }>;
  readonly onProgress: OnProgress;
}

/** A job that keeps its figures as a `Simulation`. */
export interface SimulationKind<Order extends object, Figures> extends JobKind<Order> {
  /** Refuses a simulation of another kind. */
  figuresOf(simulation: Simulation): Figures;
}

function materialFor(job: JobContext, program: Program): Material {
  const load: Material['load'] = async (request) => {
    const trained = await readModel(job.db, program.activeModelId);
    if (!trained) throw new InputError(NO_MODEL);
    const onProgress = portion(job.progress, 0, LOADED);
    const asked = { ...request, featureKinds: trained.model.features, onProgress };
    return { ...(await loadCohort(job.db, program, { ...asked, now: job.actor.now })), trained };
  };
  return { program, load, onProgress: portion(job.progress, LOADED, 1) };
}

export function simulationKind<Order extends object, Figures extends Findings>(
  name: string,
  simulate: (order: Order, material: Material) => Promise<Figures>,
): SimulationKind<Order, Figures> {
  return {
    name,
    lane: 'compute',
    roles: ['coordinator', 'analyst'],
    async run(job, order) {
      const { programId, actor } = job;
      const program = await job.db.findOneByOrFail(Program, { id: programId });
      const figures = await simulate(order, materialFor(job, program));
      return job.commit(async (tx) => {
        const made = { programId, kind: name, modelId: program.activeModelId, figures };
        const by = { createdBy: actor.name, createdAt: actor.now };
        const { id } = await tx.save(Object.assign(new Simulation(), made, by));
        await record(tx, job.actor, 'simulation.made', { programId, subjectId: id });
        return { simulationId: id };
      });
    },
    figuresOf({ kind, figures }) {
      if (kind !== name) throw notFound('simulation of this kind');
      return figures as Figures;
    },
  };
}
