import { assign } from '../../engine/evaluation/trials/assignment.js';
import { inControlArms } from '../../engine/validity/control-arms.js';
import { newcomersTo, trialBalance, UNASSIGNED } from '../../engine/workflows/trial.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import { personWithin, spansCovering } from '../history/blocks.js';
import type { JobContext } from '../jobs/job-kind.js';
import { execute, firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf, rulesOf } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';
import { Trial, TrialLottery } from './trial.entity.js';
import type { Design, StartedTrial, TrialAssignment } from './trial.entity.js';

const ASSIGNED_AT_ONCE = 2000;

/** The trial that makes a period's list, if one does. */
export function trialIn(
  db: Db,
  programId: string,
  period: number,
): Promise<StartedTrial | undefined> {
  return firstRow(
    db,
    sql`SELECT * FROM trial
        WHERE program_id = ${programId} AND ${period} BETWEEN first_period AND last_period`,
  );
}

/** Each person's arm, in the order of `numbers`. */
export async function armsOf(db: Db, trialId: string, numbers: Int32Array): Promise<Int32Array> {
  const byNumber = new Int32Array(numbers.reduce((a, b) => Math.max(a, b)) + 1).fill(UNASSIGNED);
  for (const span of spansCovering(byNumber.length)) {
    const query = sql`SELECT person, arm FROM trial_assignment
                      WHERE trial_id = ${trialId} AND ${personWithin(span)}`;
    for (const { person, arm } of await rows<TrialAssignment>(db, query)) byNumber[person] = arm;
  }
  return numbers.map((person) => byNumber[person]);
}

export function controlOf({ arms, control }: Design): number {
  return arms.findIndex(({ name }) => name === control);
}

/** Those who still need an arm. The register's own controls would only thin an arm's calls. */
export function awaitingArms(
  { cohort, trialArms }: ProgramCohort,
  arms: Int32Array,
  period: number,
  settings: Settings,
): Int32Array {
  const controls = inControlArms(trialArms, controlRuleOf(settings));
  return newcomersTo(cohort, arms, period, rulesOf(settings)).filter((person) => !controls[person]);
}

/** Someone who was erased since the cohort was read gets no row. */
async function saveArms(
  tx: Db,
  trial: Trial,
  period: number,
  people: Int32Array,
  arms: Int32Array,
): Promise<void> {
  await lockProgram(tx, trial.programId);
  await execute(
    tx,
    sql`INSERT INTO trial_assignment (trial_id, program_id, person, arm, period)
        SELECT ${trial.id}, a.program_id, a.person, a.arm, ${period}
        FROM (SELECT ${trial.programId}::uuid AS program_id, *
              FROM unnest(${[...people]}::int[], ${[...arms]}::int[]) AS drawn (person, arm)) a
        ${withPerson(sql`a`)} WHERE b.present`,
  );
}

/**
 * Gives an arm to everyone who has none, and returns everyone's. Each batch lands together with the
 * lottery's new state, so if the job is cut short, the next one carries on from there.
 */
export async function enrol(
  job: JobContext,
  { settings }: Program,
  trial: StartedTrial,
  data: ProgramCohort,
  period: number,
): Promise<Int32Array> {
  const { cohort, numbers } = data;
  const { id: trialId, programId, design } = trial;
  const arms = await armsOf(job.db, trialId, numbers);
  const newcomers = awaitingArms(data, arms, period, settings);
  if (newcomers.length === 0 && trial.balance) return arms;

  let { lottery } = await job.db.findOneByOrFail(TrialLottery, { trialId });
  for (let first = 0; first < newcomers.length; first += ASSIGNED_AT_ONCE) {
    const batch = newcomers.subarray(first, first + ASSIGNED_AT_ONCE);
    const drawn = assign(lottery, cohort, batch, period - 1);
    await job.stage(async (tx) => {
      await saveArms(
        tx,
        trial,
        period,
        batch.map((person) => numbers[person]),
        drawn.arms,
      );
      await tx.update(TrialLottery, { trialId }, { lottery: drawn.lottery });
    });
    lottery = drawn.lottery;
    batch.forEach((person, k) => (arms[person] = drawn.arms[k]));
  }

  const names = design.arms.map(({ name }) => name);
  const balance = trialBalance(cohort, arms, {
    names,
    control: controlOf(design),
    start: trial.firstPeriod - 1,
  });
  await job.stage(async (tx) => {
    await tx.update(Trial, { id: trialId }, { balance });
    await record(tx, job.actor, 'trial.assigned', {
      programId,
      subjectId: trialId,
      details: { people: newcomers.length },
    });
  });
  return arms;
}
