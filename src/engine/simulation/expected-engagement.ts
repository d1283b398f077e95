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

/** The slots of equal index, highest index first. */
function tiers(indices: Float64Array): number[][] {
  const result: number[][] = [];
  let index = NaN;
  for (const slot of Array.from(indices.keys()).sort((a, b) => indices[b] - indices[a])) {
    if (indices[slot] !== index) result.push([]);
    result[result.length - 1].push(slot);
    index = indices[slot];
  }
  return result;
}

/**
 * The discounted reward that each arm collects when the highest of `indices`, shape [arm][state], are
 * called each period. Ties share the calls, so equal indices stand for random calling. It carries
 * every arm's state distribution forward and spends the budget in expectation, so it has no sampling
 * noise, and is exact in the limit of many arms.
 */
export function expectedEngagement(arms: Arms, indices: Float64Array, run: Run): Float64Array {
  const { stateCount: size, transitions } = arms;
  const rewards = engagementRewards(size);
  const order = tiers(indices);
  const totals = new Float64Array(run.states.length);
  let mass = new Float64Array(indices.length);
  for (let arm = 0; arm < totals.length; arm++) mass[arm * size + run.states[arm]] = 1;

  for (let period = 0; period < run.periods; period++) {
    const next = new Float64Array(mass.length);
    const weight = run.discount ** period;
    let left = run.budget;
    for (const tier of order) {
      let present = 0;
      for (const slot of tier) present += mass[slot];
      const called = present > left ? left / present : 1;
      left = Math.max(0, left - present);
      for (const slot of tier) {
        const arm = Math.floor(slot / size);
        const passive = rowOffset(size, arm, 0, slot % size);
        const active = rowOffset(size, arm, 1, slot % size);
        for (let to = 0; to < size; to++) {
          const chance =
            called * transitions[active + to] + (1 - called) * transitions[passive + to];
          next[arm * size + to] += mass[slot] * chance;
          totals[arm] += weight * mass[slot] * chance * rewards[to];
        }
      }
    }
    mass = next;
  }
  return totals;
}
