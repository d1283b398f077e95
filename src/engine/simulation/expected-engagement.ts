import { engagementRewards, rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';

export interface Run {
  /** Each arm's state at the start. */
  readonly states: ArrayLike<number>;
  /** Calls per period. */
  readonly budget: number;
  readonly periods: number;
  readonly discount: number;
}

/**
 * The discounted reward that each arm collects when the highest of `indices`, shape [arm][state], are
 * called each period. It carries every arm's state distribution forward and spends the budget in
 * expectation, so it has no sampling noise, and is exact in the limit of many arms.
 */
export function expectedEngagement(arms: Arms, indices: Float64Array, run: Run): Float64Array {
  const { stateCount: size, transitions } = arms;
  const rewards = engagementRewards(size);
  const order = Array.from(indices.keys()).sort((a, b) => indices[b] - indices[a]);
  const totals = new Float64Array(run.states.length);
  let mass = new Float64Array(indices.length);
  for (let arm = 0; arm < totals.length; arm++) mass[arm * size + run.states[arm]] = 1;

  for (let period = 0; period < run.periods; period++) {
    const next = new Float64Array(mass.length);
    const weight = run.discount ** period;
    let left = run.budget;
    for (const slot of order) {
      const arm = Math.floor(slot / size);
      const called = Math.min(mass[slot], left);
      left -= called;
      const passive = rowOffset(size, arm, 0, slot % size);
      const active = rowOffset(size, arm, 1, slot % size);
      for (let to = 0; to < size; to++) {
        const flow =
          called * transitions[active + to] + (mass[slot] - called) * transitions[passive + to];
        next[arm * size + to] += flow;
        totals[arm] += weight * flow * rewards[to];
      }
    }
    mass = next;
  }
  return totals;
}
