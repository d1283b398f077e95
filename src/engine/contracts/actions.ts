import { isCountable } from '../bandit/units.js';
import { CALL, MAX_ACTION } from '../cohort/history.js';
import { InputError } from '../input-error.js';
import { CALLS_ONLY } from './planner.js';
import type { Costs } from './planner.js';

export const COST_RANGE = { min: 0.01, max: 100 };

/** Something that a program can do besides a call. The first is action 2. */
export interface OtherAction {
  readonly name: string;
  /** In calls. */
  readonly cost: number;
  /** It keeps its number and its history, and nobody is listed for it. */
  readonly paused?: boolean;
}

export interface ActionSettings {
  /** By default, a call is the only action. */
  readonly costs?: Costs;
  /** Of the actions from 2 up, for messages. */
  readonly actionNames?: readonly string[];
  /** The numbers of those for which nobody is listed. */
  readonly pausedActions?: readonly number[];
}

export function actionSettings(others: readonly OtherAction[] = []): Required<ActionSettings> {
  return {
    costs: [...CALLS_ONLY, ...others.map(({ cost }) => cost)],
    actionNames: others.map(({ name }) => name),
    pausedActions: others.flatMap(({ paused }, k) => (paused ? CALL + 1 + k : [])),
  };
}

/** The numbers of the actions besides a call. */
export function otherActionsOf(costs: Costs): number[] {
  return [...costs.keys()].slice(CALL + 1);
}

export function actionName({ actionNames = [] }: ActionSettings, action: number): string {
  return action === CALL ? 'call' : (actionNames.at(action - CALL - 1) ?? `action ${action}`);
}

/** `budget` is a usual period's: in a lean one, a dear action just goes unused. */
export function checkActions(settings: ActionSettings, budget: number): void {
  const { costs = CALLS_ONLY, actionNames = [], pausedActions = [] } = settings;
  if (costs[0] !== 0 || costs[CALL] !== 1) {
    throw new InputError('Costs start with 0 for no action and 1 for a call. Give others after.');
  }
  if (costs.length - 1 > MAX_ACTION) {
    throw new InputError(`A program has at most ${MAX_ACTION - CALL} actions besides a call.`);
  }
  const names = ['call', ...actionNames].map((name) => name.trim().toLowerCase());
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined) {
    throw new InputError(`Two actions are named "${repeated}". Give each its own name.`);
  }
  for (const action of otherActionsOf(costs)) {
    const cost = costs[action];
    const given = `The action "${actionName(settings, action)}" costs ${cost}`;
    if (!(cost >= COST_RANGE.min && cost <= COST_RANGE.max && isCountable(cost))) {
      throw new InputError(
        `${given}. Give a cost from ${COST_RANGE.min} to ${COST_RANGE.max} calls, with at most two decimals.`,
      );
    }
    if (cost > budget && !pausedActions.includes(action)) {
      throw new InputError(
        `${given}, which is above the budget of ${budget}. Raise the budget, or do without it.`,
      );
    }
  }
}
