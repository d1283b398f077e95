import { sum } from '../../engine/numeric/statistics.js';
import { inControlArms } from '../../engine/validity/control-arms.js';
import type { Plan } from '../../engine/workflows/plan.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import { joinPlans, outsideArm } from '../../engine/workflows/trial.js';
import type { JobContext } from '../jobs/job-kind.js';
import { readModel } from '../models/model-store.js';
import type { Db } from '../platform/database/sql.js';
import { withPlanner } from '../programs/planning.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';
import { enrol, trialIn } from '../trials/enrolment.js';
import type { StartedTrial } from '../trials/trial.entity.js';
import { draw } from './draw.js';
import type { Situation } from './draw.js';
import { sharedScoring } from './score-part.js';

const NO_SITE_BUDGETS = "Sites' own budgets do not apply while a trial sets the budgets.";

/** How a trial makes one period's list. */
export interface TrialPolicy {
  readonly trial: StartedTrial;
  /** The period's, with the arms' budgets together in place of the program's. */
  readonly settings: Settings;
  readonly arms: readonly { settings: Settings; trained: TrainedModel | undefined }[];
  /** What the program asked for, and does not get while the trial runs. */
  readonly warnings: readonly string[];
}

/** A period whose budget is above or below the usual changes each arm's in step. */
export async function trialPolicyFor(
  db: Db,
  program: Program,
  period: number,
  settings: Settings,
): Promise<TrialPolicy | undefined> {
  const trial = await trialIn(db, program.id, period);
  if (!trial) return undefined;
  const scale = settings.budget / program.settings.budget;
  const arms = [];
  for (const { budget, modelId, ...order } of trial.design.arms) {
    const own = budget > 0 ? withPlanner(settings, order) : settings;
    arms.push({
      settings: { ...own, budget: Math.round(scale * budget), siteBudgets: [] },
      trained: await readModel(db, modelId ?? program.activeModelId),
    });
  }
  const budget = sum(arms.map((arm) => arm.settings.budget));
  const warnings = settings.siteBudgets.length > 0 ? [NO_SITE_BUDGETS] : [];
  return { trial, arms, settings: { ...settings, budget, siteBudgets: [] }, warnings };
}

/** Assigns those who have enrolled since the last list, and draws each arm by its own policy. */
export async function drawTrial(
  job: JobContext,
  program: Program,
  situation: Situation,
  policy: TrialPolicy,
): Promise<Plan> {
  const { cohort, period } = situation;
  const assigned = await enrol(job, program, policy.trial, situation, period);
  const neverListed = inControlArms(situation.trialArms, controlRuleOf(policy.settings));
  const plans = policy.arms.map(async ({ settings, trained }, arm) => {
    const outside = outsideArm(cohort, assigned, arm, period);
    const excluded = outside.map(
      (out, person) => out | neverListed[person] | +(settings.budget === 0),
    );
    const plan = await draw(situation, { settings, trained, excluded }, sharedScoring(job));
    return settings.budget === 0 ? { ...plan, warnings: [] } : plan;
  });
  const joined = joinPlans(await Promise.all(plans), assigned);
  return { ...joined, warnings: [...joined.warnings, ...policy.warnings] };
}
