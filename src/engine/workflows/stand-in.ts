import type { Cohort } from '../cohort/cohort.js';
import { serves } from '../contracts/planner.js';
import type { Policy } from '../contracts/planner.js';
import { InputError } from '../input-error.js';
import { random } from '../planners/random.js';
import { whittle } from '../planners/whittle.js';
import type { PlannerChoice } from './planner-choice.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

interface AtHand extends PlannerChoice {
  readonly policy?: Policy;
  /** Why it is not the planner that was asked for. */
  readonly excuse?: string;
}

/** The planner asked for or, where the model lacks what that needs, the best that can stand in. */
export function plannerAtHand(
  asked: PlannerChoice,
  cohort: Cohort,
  trained: TrainedModel | undefined,
): AtHand {
  const { planner, costs } = asked;
  if (planner.needs.length === 0) return asked;
  if (!trained || !serves(trained.model, planner)) {
    const excuse = 'No model has learned from calls yet, so this list is drawn at random.';
    return { ...asked, planner: random, options: {}, excuse };
  }
  const fault = misfit(trained, cohort);
  if (fault) throw new InputError(fault);
  if (!planner.train) return asked;

  const training = trained.report.trainedPlanner;
  if (training?.name === planner.name && String(training.costs) === String(costs)) {
    return { ...asked, options: training.options, policy: trained.policy };
  }
  const excuse = `The model was not trained for ${planner.name} with these actions, so ${whittle.name} made this list. Train a new model.`;
  return { ...asked, planner: whittle, options: {}, excuse };
}
