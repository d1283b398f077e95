import type { Cohort } from '../cohort/cohort.js';
import { actionName, otherActionsOf } from '../contracts/actions.js';
import type { ActionSettings } from '../contracts/actions.js';
import type { Costs } from '../contracts/planner.js';
import { Standing } from '../selection/eligibility.js';
import type { Quotas, Selection } from '../selection/selector.js';
import type { TrainedModel } from './trained-model.js';

const BARS = new Map<number, string>([
  [
    Standing.notActive,
    'are not active. Check the status and stop columns, and any mapping of them',
  ],
  [
    Standing.completed,
    "have finished. Check the end dates, their calendar, and the program's length",
  ],
  [Standing.warmingUp, 'are still warming up. Check the dates of enrolment'],
  [
    Standing.coolingDown,
    'were reached lately. Check the cool-down, and which calls count as reached',
  ],
  [Standing.notSeenLately, 'have not been seen lately. Check that the latest states have come in'],
]);
/** With fewer eligible than this share, something is more likely misread than true. */
const ABSURDLY_FEW = 0.05;

/** Names the rule that bars most people, if next to nobody is eligible. */
export function eligibilityWarnings(standing: Uint8Array, { status }: Cohort): string[] {
  const counts = new Int32Array(256);
  for (const one of standing) counts[one]++;
  const eligible = counts[Standing.outranked] + counts[Standing.harmed];
  const [bar, cause] = [...BARS].sort(([a], [b]) => counts[b] - counts[a])[0];
  if (eligible >= ABSURDLY_FEW * standing.length || counts[bar] < Math.max(1, ...counts)) return [];
  const held = status?.filter((one) => one === 'held').length ?? 0;
  const why =
    bar === Standing.notActive && 2 * held > counts[bar]
      ? 'are not active, most of them held. Settle the holds'
      : cause;
  return [
    `${eligible === 0 ? 'Nobody is' : 'Hardly anyone is'} eligible: ${counts[bar]} of ${standing.length} people ${why}.`,
  ];
}

/** Says who was spared, if anyone was. */
export function harmWarnings({
  standing,
  unspent,
}: Pick<Selection, 'standing' | 'unspent'>): string[] {
  const spared = standing.reduce((count, code) => count + +(code === Standing.harmed), 0);
  if (spared === 0) return [];
  const empty = unspent > 0 ? ` Places left empty: ${unspent}.` : '';
  return [
    `People whom randomised calls are shown to harm are not listed (${spared}).${empty} Look into how the calls are made.`,
  ];
}

/** Of a list of calls alone. */
export function budgetWarnings(
  { listed, standing, unspent, overspent }: Selection,
  budget: number | Quotas,
): string[] {
  const short =
    typeof budget === 'number'
      ? `The budget is ${budget}, but only ${listed.length} people are eligible, so all of them are listed.`
      : `Some budgets are above the number of eligible people, so all of those are listed. Calls left over: ${unspent}.`;
  return [
    ...(unspent > 0 && !standing.includes(Standing.harmed) ? [short] : []),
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
