import { armCount } from '../../bandit/arms.js';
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
    const current = new Float64Array(armCount(arms));
    const chances = new Float64Array(current.length);
    const policy = (slots: Int32Array): Float64Array => {
      for (let arm = 0; arm < slots.length; arm++) current[arm] = scores[slots[arm]];
      return softTopK(current, budgetShare * slots.length, temperature, chances);
    };
    const rollouts = rollOut(target, { ...settings, policy }, random());
    return policyLoss(rollouts, new ImportanceEstimate(rollouts), settings)(arms);
  };
}
