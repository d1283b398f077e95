import { armCount, engagementRewards } from './arms.js';
import type { Arms } from './arms.js';
import { SubsidySweep } from './subsidy-sweep.js';
import { twoStateIndices } from './two-state.js';

export interface IndexTable {
  /** Shape [arm][state]. */
  readonly indices: Float64Array;
  /** Per arm: 1 if indexable. If 0, its indices are those of a sweep in which no state turns back. */
  readonly indexable: Uint8Array;
}

export interface Payoff {
  /** From 0 up to, but not, 1. */
  readonly discount: number;
  /** By state; state / (S − 1) by default. */
  readonly rewards?: Float64Array;
}

export function emptyIndexTable(count: number, stateCount: number): IndexTable {
  return { indices: new Float64Array(count * stateCount), indexable: new Uint8Array(count) };
}

/** For each arm and state, the exact subsidy for resting at which both actions are equally good. */
export function whittleIndices(
  arms: Arms,
  { discount, rewards = engagementRewards(arms.stateCount) }: Payoff,
  into = emptyIndexTable(armCount(arms), arms.stateCount),
): IndexTable {
  if (arms.stateCount === 2) {
    twoStateIndices(arms.transitions, discount, rewards[1] - rewards[0], into.indices);
    into.indexable.fill(1);
    return into;
  }
  const sweep = new SubsidySweep(rewards, discount);
  for (let arm = 0; arm < into.indexable.length; arm++) {
    into.indexable[arm] = sweep.run(arms.transitions, arm, into.indices) ? 1 : 0;
  }
  return into;
}
