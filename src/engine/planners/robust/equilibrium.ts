import type { Solver } from '../../numeric/linear-program.js';
import { sum } from '../../numeric/statistics.js';
import type { Mix } from './game.js';

/** Chances below this are the solver's rounding. */
const NEGLIGIBLE = 1e-7;

export interface Equilibrium {
  readonly regret: number;
  /** The planner's chances, shape [ranking], and nature's, shape [setting]. */
  readonly agent: Float64Array;
  readonly nature: Float64Array;
}

/**
 * Solves a zero-sum game whose `regrets` have shape [setting][ranking]: minimise v such that
 * Σ x·regret ≤ v under every setting, over distributions x. The duals are nature's chances.
 */
export function equilibrium(regrets: readonly (readonly number[])[], solve: Solver): Equilibrium {
  const count = regrets[0].length;
  const optimum = solve({
    goal: 'minimise',
    variables: [...regrets[0].map(() => ({ weight: 0 })), { weight: 1, min: -Infinity }],
    constraints: [
      ...regrets.map((row) => ({ terms: [...[...row, -1].entries()], max: 0 })),
      { terms: regrets[0].map((_, ranking) => [ranking, 1] as const), min: 1, max: 1 },
    ],
  });
  if (!optimum) throw new Error('A regret game has no equilibrium.');
  return {
    regret: optimum.objective,
    agent: optimum.values.slice(0, count),
    nature: optimum.duals.slice(0, regrets.length).map((dual) => -dual),
  };
}

export function mixOf<Pure>(pures: readonly Pure[], chances: Float64Array): Mix<Pure> {
  const total = sum(chances.filter((chance) => chance > NEGLIGIBLE));
  return pures.flatMap((pure, i) =>
    chances[i] > NEGLIGIBLE ? [{ pure, chance: chances[i] / total }] : [],
  );
}
