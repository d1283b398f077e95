import type { Arms } from '../../bandit/arms.js';
import { softTopK } from '../../bandit/soft-top-k.js';
import { ImportanceEstimate } from '../../evaluation/importance.js';
import type { Random } from '../../numeric/random.js';
import type { Objective } from './objective.js';
import { rollOut } from './rollouts.js';
import { policyLoss, standardIndices } from './soft-policy.js';
import type { Softness } from './soft-policy.js';

export interface Simulated extends Softness {
  readonly trajectories: number;
  readonly periods: number;
}

/**
 * Minus the soft Whittle policy's return, simulated on `target`. On trajectories that the policy
 * drew itself every importance weight is 1, so CWPDIS is their mean return, and its gradient is the
 * policy gradient with the mean over trajectories as its baseline.
 */
export function simulatedLoss(target: Arms, settings: Simulated, random: () => Random): Objective {
  const { discount, budgetShare, temperature } = settings;
  return (arms) => {
    const { scores } = standardIndices(arms, discount);
    const policy = (slots: Int32Array): Float64Array => {
      const current = new Float64Array(slots.length).map((_, arm) => scores[slots[arm]]);
      return softTopK(current, budgetShare * slots.length, temperature);
    };
    const rollouts = rollOut(target, { ...settings, policy }, random());
    return policyLoss(rollouts, new ImportanceEstimate(rollouts), settings)(arms);
  };
}
