import type { Cohort } from '../cohort/cohort.js';
import { serves } from '../contracts/planner.js';
import type { Policy } from '../contracts/planner.js';
import { InputError } from '../input-error.js';
import { random } from '../planners/random.js';
import { usualPlanner } from './planner-choice.js';
import type { PlannerChoice } from './planner-choice.js';
import { wasTrainedFor } from './practice.js';
import { hasLearned, misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

export const NOTHING_LEARNED =
  'No model has learned from calls yet, so this list is drawn at random.';

interface AtHand extends PlannerChoice {
  readonly policy?: Policy;
  /** How it differs from what was asked for. */
  readonly excuse?: string;
}

/**
 * The planner asked for or, where the model lacks what that needs, the best that can stand in.
 * `given` are the options that were asked for in so many words.
 */
export function plannerAtHand(
  asked: PlannerChoice,
  cohort: Cohort,
  trained: TrainedModel | undefined,
  given: readonly string[] = [],
): AtHand {
  const { planner, costs } = asked;
  const ready = trained !== undefined && wasTrainedFor(trained, planner, costs);
  if (planner.needs.length === 0 && !ready) return asked;
  const usual = usualPlanner(costs);
  if (!trained || !(serves(trained.model, planner) || serves(trained.model, usual))) {
    const excuse = hasLearned(trained)
      ? `The model cannot give ${planner.name} what it needs, so this list is drawn at random. Train a new model by the method hierarchical.`
      : NOTHING_LEARNED;
    return { ...asked, planner: random, options: {}, excuse };
  }
  const fault = misfit(trained, cohort);
  if (fault) throw new InputError(fault);
  const standIn = (why: string, cure: string): AtHand => {
    const excuse = `${why}, so ${usual.name} made this list. ${cure}`;
    return { ...asked, planner: usual, options: {}, excuse };
  };
  if (!serves(trained.model, planner)) {
    const why = `${planner.name} needs to know how uncertain the model is, and this ${trained.model.method} model cannot say`;
    return standIn(why, 'Train a new model by the method hierarchical.');
  }
  if (!planner.train) return asked;

  const training = trained.report.trainedPlanner;
  if (!ready || !training) {
    const why = `The model was not trained for ${planner.name} with these actions`;
    return standIn(why, 'Train a new model.');
  }
  const changed = given.filter((name) => asked.options[name] !== training.options[name]);
  const excuse = `${planner.name} keeps the options that it was trained with. Train a new model to change ${changed.join(', ')}.`;
  return {
    ...asked,
    options: training.options,
    policy: trained.policy,
    ...(changed.length > 0 && { excuse }),
  };
}
