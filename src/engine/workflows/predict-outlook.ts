import { batchCohort, batchesOfPeople } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import { allTransitions } from '../contracts/model.js';
import type { Outlook, Situation } from '../contracts/planner.js';
import { beliefs } from '../planners/belief.js';
import { joinOutlooks, outlookOf } from '../planners/outlook.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

export interface Predicting extends Pick<Situation, 'cohort' | 'model' | 'period' | 'costs'> {
  readonly trained?: TrainedModel;
}

export function predictOutlook({
  cohort,
  model,
  trained,
  period,
  costs,
}: Predicting): Outlook | undefined {
  // A planner that needs no model makes its list even if the program's no longer fits.
  if (!model?.transitions || (trained && misfit(trained, cohort))) return undefined;
  const batches = batchesOfPeople(cohort).map((people) => {
    const few = batchCohort(cohort, people);
    const arms = allTransitions(model, few, everyoneAt(few, period - 1));
    return outlookOf(arms, beliefs(few, arms, period - 1), costs.length);
  });
  return joinOutlooks(batches, costs.length);
}
