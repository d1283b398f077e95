import { actionSettings } from '../../engine/contracts/actions.js';
import { portion } from '../../engine/contracts/learner.js';
import { withEnds } from '../../engine/selection/eligibility.js';
import { auditWith } from '../../engine/workflows/audit.js';
import type { Audit as Figures } from '../../engine/workflows/audit.js';
import type { Records } from '../../engine/workflows/audit/settings.js';
import { UNASSIGNED } from '../../engine/workflows/trial.js';
import { spelledAsIn } from '../../files/audit/names.js';
import { auditPage } from '../../files/audit/page.js';
import { levelOf } from '../../files/cells/text.js';
import { unified } from '../../files/cohort/register.js';
import { record } from '../activity/record.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { sharedRuntime } from '../models/fit-part.js';
import { readModel } from '../models/model-store.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import { armsOf } from '../trials/enrolment.js';
import { hasStarted, Trial } from '../trials/trial.entity.js';
import { Audit, AuditDocument } from './audit.entity.js';
import { recordsOf } from './records.js';

const LOADED = 0.2;

export interface AuditOrder {
  readonly title: string;
  /** The baseline period, and the last. */
  readonly start?: number;
  readonly end?: number;
  readonly sites: readonly string[];
  readonly trialId?: string;
  readonly control?: string;
  readonly otherModelId?: string;
}

interface Arms extends Pick<Records, 'trial'> {
  readonly trialArm: readonly string[];
  readonly control?: string;
}

const labelsOf = (texts: readonly (string | null)[]): string[] =>
  unified(texts.map((text) => text ?? ''));

/** From the trial that was asked for, or else from the files' own `trial_arm`. */
async function armsFor(
  db: Db,
  data: ProgramCohort,
  { trialId, control }: AuditOrder,
): Promise<Arms> {
  const trial = trialId === undefined ? null : await db.findOneBy(Trial, { id: trialId });
  if (!trial || !hasStarted(trial)) {
    const trialArm = labelsOf(data.trialArms);
    return { trialArm, control: control && spelledAsIn(trialArm, control) };
  }
  const { design, firstPeriod, lastPeriod } = trial;
  const arms = design.arms.map(({ name }) => name);
  const assigned = await armsOf(db, trial.id, data.numbers);
  return {
    trialArm: Array.from(assigned, (arm) => (arm === UNASSIGNED ? '' : arms[arm])),
    control: design.control,
    trial: {
      start: firstPeriod - 1,
      end: lastPeriod,
      plannedEnd: firstPeriod + design.periods - 1,
      arms,
    },
  };
}

async function figuresOf(job: JobContext, order: AuditOrder): Promise<Figures> {
  const { db, programId, actor } = job;
  const program = await db.findOneByOrFail(Program, { id: programId });
  const { seed, budget, programLength } = program.settings;
  const model = await readModel(db, program.activeModelId);
  const otherModel = await readModel(db, order.otherModelId ?? null);
  const data = await loadCohort(db, program, {
    featureKinds: model?.model.features,
    now: actor.now,
    pastFeatures: true,
    onProgress: portion(job.progress, 0, LOADED),
  });
  const { trial, trialArm, control } = await armsFor(db, data, order);
  const { start = trial?.start, end = trial?.end } = order;
  const records = await recordsOf(db, program, data.numbers, { start, end, now: actor.now });
  const site = labelsOf(data.sites);
  const onlySites = order.sites.map((name) => spelledAsIn(site, name));
  const { auditFeatures } = data;
  return auditWith(
    { ...records, trial },
    withEnds(data.cohort, programLength),
    {
      ...actionSettings(program.settings.otherActions),
      start,
      end,
      seed,
      site,
      onlySites,
      auditFeatures,
      trialArm,
      control,
      model,
      otherModel,
      budget: onlySites.length > 0 ? undefined : budget,
    },
    sharedRuntime(job, portion(job.progress, LOADED, 1)),
  );
}

export const auditJob: JobKind<AuditOrder> = {
  name: 'audit',
  lane: 'compute',
  roles: ['analyst'],
  async run(job, order) {
    const { programId, actor } = job;
    const { title, trialId = null } = order;
    const figures = await figuresOf(job, order);
    const { coverage, verdict } = figures;
    const siteKeys = order.sites.map(levelOf);
    const document = {
      figures: `${JSON.stringify(figures, null, 2)}\n`,
      page: auditPage(figures, title),
    };

    return job.commit(async (tx) => {
      const made = { programId, title, trialId, siteKeys, coverage, verdict };
      const by = { createdBy: actor.name, createdAt: actor.now };
      const { id: auditId } = await tx.save(Object.assign(new Audit(), made, by));
      await tx.insert(AuditDocument, { auditId, ...document });
      await record(tx, job.actor, 'audit.made', { programId, subjectId: auditId });
      return { auditId };
    });
  },
};
