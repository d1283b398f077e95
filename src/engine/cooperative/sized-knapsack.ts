import type { Costs } from '../contracts/planner.js';

interface Upgrade {
  readonly action: number;
  readonly cost: number;
  /** Worth gained for each unit of cost. */
  readonly rate: number;
}

const NO_UPGRADE: Upgrade = { action: 0, cost: 0, rate: 0 };

/**
 * A knapsack in which agent i's action a costs sizes[i] × costs[a], so that no table of whole units
 * fits. It keeps buying the affordable upgrade that gains most for its cost, which falls short of
 * the best by less than one agent's worth. `worth` has shape [agent][action].
 */
export function sizedKnapsack(
  worth: Float64Array,
  costs: Costs,
  sizes: ArrayLike<number>,
  budget: number,
): Uint8Array {
  const actions = new Uint8Array(sizes.length);
  let left = budget;
  const bestUpgrade = (agent: number): Upgrade => {
    const [at, held] = [agent * costs.length, actions[agent]];
    let best = NO_UPGRADE;
    for (let action = 1; action < costs.length; action++) {
      const cost = sizes[agent] * (costs[action] - costs[held]);
      const rate = (worth[at + action] - worth[at + held]) / cost;
      if (cost >= 0 && cost <= left && rate > best.rate) best = { action, cost, rate };
    }
    return best;
  };

  const upgrades = Array.from(actions, (_, agent) => bestUpgrade(agent));
  for (;;) {
    let agent = 0;
    for (let other = 1; other < upgrades.length; other++) {
      if (upgrades[other].rate > upgrades[agent].rate) agent = other;
    }
    const upgrade = upgrades[agent];
    if (upgrade === NO_UPGRADE) return actions;
    if (upgrade.cost <= left) {
      actions[agent] = upgrade.action;
      left -= upgrade.cost;
    }
    upgrades[agent] = bestUpgrade(agent);
  }
}
