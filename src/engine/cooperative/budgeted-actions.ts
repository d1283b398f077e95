import { knapsack } from '../bandit/knapsack.js';
import type { Random } from '../numeric/random.js';
import type { Limits } from './environment.js';
import { sizedKnapsack } from './sized-knapsack.js';

/** Costs such as 0.1 do not add up exactly. */
const ROUNDING = 1e-9;

/** What each action is worth to each agent, shape [agent][action]. */
export type Utilities = Float32Array | Float64Array;

/** The joint action with the greatest total utility within the limits. Ties go to earlier agents. */
export function bestActions(utilities: Utilities, limits: Limits): Uint8Array {
  const { costs, sizes, budget, allowed } = limits;
  const worth = Float64Array.from(utilities);
  allowed?.forEach((open, slot) => {
    if (!open && slot % costs.length > 0) worth[slot] = -Infinity;
  });
  return sizes
    ? sizedKnapsack(worth, costs, sizes, budget + ROUNDING)
    : knapsack(worth, costs, budget);
}

/** Each agent's utility of its own part in a joint action. Their sum is the team's value. */
export function utilitiesOf(utilities: Utilities, actions: ArrayLike<number>): Float64Array {
  const actionCount = utilities.length / actions.length;
  return new Float64Array(actions.length).map(
    (_, agent) => utilities[agent * actionCount + actions[agent]],
  );
}

function costTo(agent: number, action: number, { costs, sizes }: Limits): number {
  return costs[action] * (sizes?.[agent] ?? 1);
}

function openActions(agent: number, limits: Limits, left: number): number[] {
  const { costs, allowed } = limits;
  const isOpen = (action: number): boolean =>
    costTo(agent, action, limits) <= left + ROUNDING &&
    allowed?.[agent * costs.length + action] !== 0;
  return [...costs.keys()].filter((action) => action === 0 || isOpen(action));
}

/**
 * ε-greedy within the limits. Each agent explores with chance `epsilon`: in random order, those take
 * any action that is still affordable. The others make the best of what is left.
 */
export function exploringActions(
  utilities: Utilities,
  limits: Limits,
  epsilon: number,
  random: Random,
): Uint8Array {
  const { costs } = limits;
  const allowed = limits.allowed?.slice() ?? new Uint8Array(utilities.length).fill(1);
  const tried = new Uint8Array(utilities.length / costs.length);
  let budget = limits.budget;
  for (const agent of random.sample(tried.length)) {
    if (!random.chance(epsilon)) continue;
    const open = openActions(agent, limits, budget);
    tried[agent] = open[random.integer(open.length)];
    budget -= costTo(agent, tried[agent], limits);
    allowed.fill(0, agent * costs.length, (agent + 1) * costs.length);
  }
  const best = bestActions(utilities, { ...limits, budget: Math.max(0, budget), allowed });
  return best.map((action, agent) => action || tried[agent]);
}

/**
 * For agents who choose alone, as from advice or an actor. They are served in random order, and one
 * whose wish is barred or no longer affordable gets the dearest open action that costs no more.
 */
export function grantedActions(
  wishes: ArrayLike<number>,
  limits: Limits,
  random: Random,
): Uint8Array {
  const { costs } = limits;
  const granted = new Uint8Array(wishes.length);
  let left = limits.budget;
  for (const agent of random.sample(wishes.length)) {
    const open = openActions(agent, limits, Math.min(left, costTo(agent, wishes[agent], limits)));
    granted[agent] = open.includes(wishes[agent])
      ? wishes[agent]
      : open.reduce((dearest, action) => (costs[action] > costs[dearest] ? action : dearest));
    left -= costTo(agent, granted[agent], limits);
  }
  return granted;
}
