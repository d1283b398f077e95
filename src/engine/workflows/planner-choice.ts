import { plannerNamed } from '../catalogue.js';
import { checkActions } from '../contracts/actions.js';
import type { ActionSettings } from '../contracts/actions.js';
import { resolveOptions } from '../contracts/options.js';
import { CALLS_ONLY } from '../contracts/planner.js';
import type { Brief, Costs, Planner } from '../contracts/planner.js';
import { InputError } from '../input-error.js';
import { lagrangian } from '../planners/lagrangian.js';
import { whittle } from '../planners/whittle.js';

export interface PlannerSettings extends ActionSettings {
  /** By default whittle, or lagrangian where there are several actions. */
  readonly planner?: string;
  /** The planner's own, as in the catalogue. */
  readonly plannerOptions?: Readonly<Record<string, unknown>>;
}

export interface PlannerChoice extends Brief {
  readonly planner: Planner;
}

export function usualPlanner(costs: Costs): Planner {
  return costs.length > CALLS_ONLY.length ? lagrangian : whittle;
}

function objectionTo({ planner, ...brief }: PlannerChoice, stateCount = 0): string | undefined {
  const { maxStates = Infinity, severalActions = false } = planner;
  const actions = brief.costs.length - 1;
  if (stateCount > maxStates) {
    return `it takes at most ${maxStates} states, and the program has ${stateCount}`;
  }
  if (actions > 1 && !severalActions)
    return `it plans one action, and the program has ${actions}. Choose ${lagrangian.name}`;
  return planner.objection?.(brief);
}

/** Refuses a planner that does not suit the program. Its number of states may not be known yet. */
export function choosePlanner(
  settings: PlannerSettings,
  { budget, stateCount }: { budget: number; stateCount?: number },
): PlannerChoice {
  checkActions(settings, budget);
  const { costs = CALLS_ONLY } = settings;
  const planner = plannerNamed(settings.planner ?? usualPlanner(costs).name);
  const options = resolveOptions(planner, settings.plannerOptions);
  const choice = { planner, options, costs, budget };
  const objection = objectionTo(choice, stateCount);
  if (objection === undefined) return choice;
  throw new InputError(`The planner ${planner.name} does not suit this program: ${objection}.`);
}
