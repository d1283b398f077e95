import type { OnProgress } from '../contracts/learner.js';
import { serves } from '../contracts/planner.js';
import type { Costs, Planner } from '../contracts/planner.js';
import type { PlannerChoice } from './planner-choice.js';
import type { Study } from './study.js';
import type { TrainedModel } from './trained-model.js';

export function wasTrainedFor({ report }: TrainedModel, { name }: Planner, costs: Costs): boolean {
  return (
    report.trainedPlanner?.name === name && String(report.trainedPlanner.costs) === String(costs)
  );
}

/** Trains the planner on the model, if it is one that is trained and the model can serve it. */
export async function withPolicy(
  trained: TrainedModel,
  { planner, options, costs }: PlannerChoice,
  {
    cohort,
    discount,
    budgetShare,
    seed,
  }: Pick<Study, 'cohort' | 'discount' | 'budgetShare' | 'seed'>,
  onProgress: OnProgress,
  rival?: TrainedModel,
): Promise<TrainedModel> {
  const { model, report } = trained;
  if (!planner.train || !serves(model, planner)) return trained;

  const practice = { cohort, model, options, costs, discount, budgetShare, seed, onProgress };
  const previous = rival && wasTrainedFor(rival, planner, costs) ? rival.policy : undefined;
  const { policy, curve, warnings } = await planner.train({ ...practice, previous });
  return {
    model,
    policy,
    report: {
      ...report,
      trainedPlanner: { name: planner.name, options, costs },
      curve: [...report.curve, ...curve],
      warnings: [...report.warnings, ...warnings],
    },
  };
}
