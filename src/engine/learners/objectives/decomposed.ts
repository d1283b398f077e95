import { armCount } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { bestMixture } from '../../bandit/policy-mixture.js';
import type { MixtureSettings } from '../../bandit/policy-mixture.js';
import { policyReturns } from '../../bandit/policy-returns.js';
import type { Goal } from '../../contracts/learner.js';
import { addScaled } from '../../numeric/linear.js';
import type { Objective } from './objective.js';

export type Decomposed = Goal & Pick<MixtureSettings, 'regulariser' | 'smoothing'>;

/** Minus the return per arm, under `target`, of the policy mixture that the prediction picks. */
export function decomposedLoss(target: Arms, settings: Decomposed): Objective {
  const { discount, budgetShare, regulariser, smoothing } = settings;
  const count = armCount(target);
  const allowance = (budgetShare * count) / (1 - discount);
  const { policyCount, reward, calls } = policyReturns(target, discount);
  // The price moves little between epochs, so each search starts from the last.
  let start = 0;

  return (arms) => {
    const predicted = policyReturns(arms, discount);
    const mixture = bestMixture(
      predicted.reward,
      { policyCount, reward, calls },
      { allowance, regulariser, smoothing, start },
    );
    start = mixture.price;
    const upstream = new Float64Array(mixture.gradient.length);
    addScaled(upstream, -1 / count, mixture.gradient);
    return { value: -mixture.value / count, gradient: () => predicted.gradient(upstream) };
  };
}
