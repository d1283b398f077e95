import { whittleIndices } from '../bandit/whittle.js';
import type { Goal } from '../contracts/learner.js';
import { sum } from '../numeric/statistics.js';
import { expectedEngagement } from './expected-engagement.js';
import type { MadeUpProgram } from './made-up-program.js';

const PERIODS = 20;

/**
 * What calling by each table of indices achieves on a made-up program: 0 is calling nobody, and 1 is
 * the Whittle policy that knows every true probability.
 */
export function lifts(
  { truth, states }: Pick<MadeUpProgram, 'truth' | 'states'>,
  tables: readonly Float64Array[],
  { discount, budgetShare }: Goal,
): number[] {
  const engagement = (indices: Float64Array, budget = budgetShare * states.length): number =>
    sum(expectedEngagement(truth, indices, { states, budget, periods: PERIODS, discount }));
  const best = whittleIndices(truth, { discount }).indices;
  const floor = engagement(best, 0);
  const ceiling = engagement(best);
  return tables.map((indices) => (engagement(indices) - floor) / (ceiling - floor));
}
