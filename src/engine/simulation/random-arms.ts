import { emptyArms, expectedReward, rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import type { Random } from '../numeric/random.js';

/** Arms whose every row is uniform over all distributions: the papers' synthetic domain. */
export function randomArms(count: number, stateCount: number, random: Random): Arms {
  const arms = emptyArms(count, stateCount);
  const { transitions } = arms;
  for (let row = 0; row < transitions.length; row += stateCount) {
    let total = 0;
    for (let i = row; i < row + stateCount; i++)
      total += transitions[i] = -Math.log(random.uniform());
    for (let i = row; i < row + stateCount; i++) transitions[i] /= total;
  }
  return arms;
}

/** The same, with each state's two rows ordered so that acting leads to the higher mean reward. */
export function helpfulArms(count: number, stateCount: number, random: Random): Arms {
  const arms = randomArms(count, stateCount, random);
  for (let arm = 0; arm < count; arm++) {
    for (let from = 0; from < stateCount; from++) {
      if (expectedReward(arms, arm, 1, from) > expectedReward(arms, arm, 0, from)) continue;
      const [passive, active] = [0, 1].map((action) => rowOffset(stateCount, arm, action, from));
      const better = arms.transitions.slice(passive, passive + stateCount);
      arms.transitions.copyWithin(passive, active, active + stateCount);
      arms.transitions.set(better, active);
    }
  }
  return arms;
}
