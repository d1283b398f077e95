import { actionName, otherActionsOf } from '../contracts/actions.js';
import type { ActionSettings } from '../contracts/actions.js';
import type { Costs } from '../contracts/planner.js';
import type { Quotas, Selection } from '../selection/selector.js';
import type { TrainedModel } from './trained-model.js';

/** Of a list of calls alone. */
export function budgetWarnings(
  { listed, unspent, overspent }: Selection,
  budget: number | Quotas,
): string[] {
  const short =
    typeof budget === 'number'
      ? `The budget is ${budget}, but only ${listed.length} people are eligible, so all of them are listed.`
      : `Some budgets are above the number of eligible people, so all of those are listed. Calls left over: ${unspent}.`;
  return [
    ...(unspent > 0 ? [short] : []),
    ...(overspent > 0 ? [`Promised calls exceed the budget by ${overspent}. All are listed.`] : []),
  ];
}

/** Of a list of several actions. `trained` is the model that it went by, if any. */
export function spendingWarnings(
  { unspent, waiting = 0 }: Selection,
  settings: ActionSettings & { readonly costs: Costs },
  trained?: TrainedModel,
): string[] {
  const { costs, pausedActions = [] } = settings;
  const learned = trained?.report.otherActions?.filter((one) => one.learned) ?? [];
  const unknown = otherActionsOf(costs)
    .filter((action) => !pausedActions.includes(action))
    .filter((action) => trained && !learned.some((one) => one.action === action));
  const idle = `Part of the budget is left over (${unspent}): too few people are eligible, or expected to gain.`;
  const late = `Some promises do not fit in the budget, and wait for the next list (${waiting}).`;
  return [
    ...(unspent >= Math.max(...costs) ? [idle] : []),
    ...(waiting > 0 ? [late] : []),
    ...unknown.map(
      (action) =>
        `The model knows nothing of "${actionName(settings, action)}", so only exploration lists it. Train a new model once it has been tried.`,
    ),
  ];
}
