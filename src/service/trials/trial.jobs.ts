import { observedSpan } from '../../engine/cohort/cohort.js';
import type { Cohort } from '../../engine/cohort/cohort.js';
import { portion } from '../../engine/contracts/learner.js';
import { newLottery } from '../../engine/evaluation/trials/assignment.js';
import type { Lottery } from '../../engine/evaluation/trials/assignment.js';
import { powerOf } from '../../engine/evaluation/trials/power.js';
import { InputError } from '../../engine/input-error.js';
import { sum } from '../../engine/numeric/statistics.js';
import { UNASSIGNED } from '../../engine/workflows/trial.js';
import { record } from '../activity/record.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { checkControlIsKnown } from '../listings/control-arms.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { earliestOpen, labelOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { checkNoRoundIn } from './clashes.js';
import { awaitingArms, controlOf, enrol } from './enrolment.js';
import { hasStarted, Trial, TrialLottery } from './trial.entity.js';
import type { Design, StartedTrial } from './trial.entity.js';

const LOADED = 0.7;

async function load(job: JobContext): Promise<[Program, ProgramCohort]> {
  const program = await job.db.findOneByOrFail(Program, { id: job.programId });
  return [
    program,
    await loadCohort(job.db, program, {
      now: job.actor.now,
      onProgress: portion(job.progress, 0, LOADED),
    }),
  ];
}

function lotteryFor(cohort: Cohort, { seed, stratifyBy, arms }: Design): Lottery {
  return newLottery(cohort, { seed, stratifyBy, shares: arms.map(({ share }) => share) });
}

const nextPeriodOf = (cohort: Cohort): number => (observedSpan(cohort)?.last ?? 0) + 1;

/** The latest period that has a list, even a draft; −Infinity if none has. */
export async function latestListed(db: Db, programId: string): Promise<number> {
  const [{ latest }] = await rows<{ latest: number | null }>(
    db,
    sql`SELECT max(period) AS latest FROM call_list
        WHERE program_id = ${programId} AND (counts OR status = 'draft')`,
  );
  return latest ?? -Infinity;
}

export const trialDraftJob: JobKind<Design> = {
  name: 'trial-draft',
  lane: 'compute',
  roles: ['analyst'],
  async run(job, design) {
    const { programId } = job;
    const [program, data] = await load(job);
    const { cohort } = data;
    const { shares } = lotteryFor(cohort, design);
    const nobody = new Int32Array(cohort.ids.length).fill(UNASSIGNED);
    const period = Math.max(nextPeriodOf(cohort), earliestOpen(program, job.actor.now));
    const everyone = awaitingArms(data, nobody, period, program.settings).length;
    const arms = design.arms.map((arm) => ({
      ...arm,
      people: Math.floor((everyone * arm.share) / sum(shares)),
    }));
    const power = powerOf(cohort, { ...design, arms, control: controlOf(design) });

    return job.commit(async (tx) => {
      const { actor } = job;
      const made = { programId, design, power, createdBy: actor.name, createdAt: actor.now };
      const { id: trialId } = await tx.save(Object.assign(new Trial(), made));
      await record(tx, actor, 'trial.drafted', { programId, subjectId: trialId });
      return { trialId };
    });
  },
};

export interface TrialStart {
  readonly trialId: string;
  readonly firstPeriod?: number;
}

async function firstPeriodOf(
  tx: Db,
  program: Program,
  cohort: Cohort,
  now: Date,
  asked?: number,
): Promise<number> {
  const earliest = Math.max(nextPeriodOf(cohort), (await latestListed(tx, program.id)) + 1);
  const first = asked ?? Math.max(earliest, earliestOpen(program, now));
  if (first < earliest) {
    throw new InputError(
      `A trial cannot start in a period that already has a list or states. The earliest is ${labelOf(program, earliest)}.`,
    );
  }
  const other = await firstRow<StartedTrial>(
    tx,
    sql`SELECT * FROM trial WHERE program_id = ${program.id}
        AND last_period >= ${first} AND last_period >= first_period`,
  );
  if (other) {
    throw new InputError(
      `Another trial runs through ${labelOf(program, other.lastPeriod)}. End it, or start this one later.`,
    );
  }
  return first;
}

async function begin(
  tx: Db,
  job: JobContext,
  cohort: Cohort,
  start: TrialStart,
): Promise<StartedTrial> {
  const { actor, programId } = job;
  const { trialId } = start;
  const program = await lockProgram(tx, programId);
  const trial = await tx.findOneBy(Trial, { id: trialId });
  if (!trial) throw new InputError('The draft was deleted before it could start.');
  if (hasStarted(trial)) return trial;

  await checkControlIsKnown(tx, program);
  const firstPeriod = await firstPeriodOf(tx, program, cohort, actor.now, start.firstPeriod);
  const lastPeriod = firstPeriod + trial.design.periods - 1;
  await checkNoRoundIn(tx, program, { first: firstPeriod, last: lastPeriod });
  const timing = { firstPeriod, lastPeriod, startedAt: actor.now };
  await tx.update(Trial, { id: trialId }, timing);
  await tx.insert(TrialLottery, { trialId, lottery: lotteryFor(cohort, trial.design) });
  await record(tx, actor, 'trial.started', { programId, subjectId: trialId });
  return Object.assign(trial, timing);
}

/** In the lane of the lists, so that none is drawn while the trial begins. */
export const trialStartJob: JobKind<TrialStart> = {
  name: 'trial-start',
  lane: 'data',
  roles: ['analyst'],
  async run(job, start) {
    const [program, data] = await load(job);
    job.progress({ stage: 'assigning', done: LOADED });
    const trial = await job.stage((tx) => begin(tx, job, data.cohort, start));
    await enrol(job, program, trial, data, trial.firstPeriod);
    return job.commit(() => Promise.resolve({ trialId: trial.id }));
  },
};
