import type { ActionSettings } from '../../contracts/actions.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import { InputError } from '../../input-error.js';
import { random } from '../../planners/random.js';
import type { Rules } from '../../selection/eligibility.js';
import { choosePlanner, usualPlanner } from '../planner-choice.js';
import type { PlannerSettings } from '../planner-choice.js';

export const DEFAULT_PERIODS = 12;
export const DEFAULT_RUNS = 10;
export const WHAT_IF_LIMITS = {
  planners: { min: 1, max: 8 },
  budgets: { min: 1, max: 10 },
  periods: { min: 1, max: 500 },
  runs: { min: 2, max: 200 },
  people: { min: 2, max: 20_000 },
};
/** Around the usual budget. */
const MULTIPLES = [0.5, 1, 1.5, 2];

export type Contender = Required<Pick<PlannerSettings, 'planner'>> &
  Pick<PlannerSettings, 'plannerOptions'>;

export interface WhatIfSettings extends Rules, ActionSettings {
  /** By default, the usual planner and random calling. The verdict speaks of the first. */
  readonly planners?: readonly Contender[];
  readonly budgets?: readonly number[];
  /** The usual budget, which the others are compared with, and are by default around. */
  readonly budget?: number;
  readonly periods?: number;
  readonly runs?: number;
  readonly explore?: number;
  readonly discount?: number;
  readonly seed?: number;
}

export type Question = WhatIfSettings &
  Required<Pick<WhatIfSettings, 'planners' | 'budgets' | 'periods' | 'runs' | 'seed' | 'costs'>>;

/** Planners by name, with their options keyed as `planner.option`. */
export function contendersOf(
  names: readonly string[] | undefined,
  options: Readonly<Record<string, unknown>> = {},
): Contender[] | undefined {
  const given = Object.entries(options);
  const stray = given.find(([key]) => !names?.some((name) => key.startsWith(`${name}.`)));
  if (stray) {
    throw new InputError(
      `The option "${stray[0]}" is for none of the planners named. Write it as planner.option.`,
    );
  }
  return names?.map((planner) => {
    const own = given.filter(([key]) => key.startsWith(`${planner}.`));
    const named = own.map(([key, value]) => [key.slice(planner.length + 1), value] as const);
    return { planner, plannerOptions: Object.fromEntries(named) };
  });
}

export function checkCount(name: keyof typeof WHAT_IF_LIMITS, count: number): void {
  const { min, max } = WHAT_IF_LIMITS[name];
  if (Number.isInteger(count) && count >= min && count <= max) return;
  throw new InputError(`A simulation takes from ${min} to ${max} ${name}, and was given ${count}.`);
}

const rising = (budgets: readonly number[]): number[] =>
  [...new Set(budgets)].sort((a, b) => a - b);

/** Those asked for, and the usual one. */
export function simulatedBudgets({
  budgets,
  budget,
}: Pick<Question, 'budgets' | 'budget'>): number[] {
  return rising(budget === undefined ? budgets : [...budgets, budget]);
}

/** Fills in the defaults, and refuses what could not run. The number of states may not be known. */
export function questionOf(settings: WhatIfSettings, stateCount?: number): Question {
  const { budget, periods = DEFAULT_PERIODS, runs = DEFAULT_RUNS, seed = 0 } = settings;
  const { costs = CALLS_ONLY } = settings;
  const planners =
    settings.planners ?? [usualPlanner(costs), random].map(({ name }) => ({ planner: name }));
  const around = budget === undefined ? [] : MULTIPLES.map((times) => Math.ceil(times * budget));
  const budgets = rising(settings.budgets ?? around);
  const simulated = simulatedBudgets({ budgets, budget });
  checkCount('planners', planners.length);
  checkCount('budgets', budgets.length);
  checkCount('periods', periods);
  checkCount('runs', runs);
  if (!simulated.every((amount) => Number.isSafeInteger(amount) && amount > 0)) {
    throw new InputError('Each budget must be a whole number, 1 or more.');
  }
  if (new Set(planners.map(({ planner }) => planner)).size < planners.length) {
    throw new InputError('A planner is named twice. Name each once.');
  }
  for (const contender of planners) {
    choosePlanner({ ...settings, ...contender }, { budget: simulated[0], stateCount });
  }
  return { ...settings, planners, budgets, periods, runs, seed, costs };
}
