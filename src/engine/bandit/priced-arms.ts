import { factorise, solve } from '../numeric/linear.js';
import { engagementRewards } from './arms.js';
import { multiArmCount, multiRowOffset } from './multi-arms.js';
import type { MultiArms } from './multi-arms.js';
import type { Payoff } from './whittle.js';

export interface Terms extends Payoff {
  /** By action. Resting is free, and every other action costs something. */
  readonly costs: readonly number[];
}

/**
 * Solves arms one at a time, where each unit of cost is charged a price. It is exact, by policy
 * iteration, and starts from the policy that it last found for that arm.
 */
export class PricedArms {
  /** Of the arm last solved, by state: the discounted reward and cost of its best policy. */
  readonly reward: Float64Array;
  readonly cost: Float64Array;
  /** Of the arm last solved: Q(s, a) = r(s) − price × c(a) + γ E V(s′), shape [state][action]. */
  readonly q: Float64Array;
  private readonly policies: Uint8Array;
  private readonly system: Float64Array;
  private readonly rewards: Float64Array;

  constructor(
    private readonly arms: MultiArms,
    private readonly terms: Terms,
  ) {
    const size = arms.stateCount;
    this.reward = new Float64Array(size);
    this.cost = new Float64Array(size);
    this.q = new Float64Array(size * arms.actionCount);
    this.policies = new Uint8Array(multiArmCount(arms) * size);
    this.system = new Float64Array(size * size);
    this.rewards = terms.rewards ?? engagementRewards(size);
  }

  solve(arm: number, price: number): void {
    do this.evaluate(arm);
    while (this.improve(arm, price));
  }

  /** Sets `reward` and `cost` to those of the arm's present policy, which at first is to rest. */
  evaluate(arm: number): void {
    const { arms, system, reward, cost } = this;
    const { stateCount: size, chances } = arms;
    const { costs, discount } = this.terms;
    for (let from = 0; from < size; from++) {
      const action = this.policies[arm * size + from];
      const row = multiRowOffset(arms, arm, action, from);
      for (let to = 0; to < size; to++) system[from * size + to] = -discount * chances[row + to];
      system[from * size + from] += 1;
      reward[from] = this.rewards[from];
      cost[from] = costs[action];
    }
    factorise(system, size);
    solve(system, size, reward);
    solve(system, size, cost);
  }

  private improve(arm: number, price: number): boolean {
    const { arms, q, reward, cost, policies } = this;
    const { stateCount: size, actionCount, chances } = arms;
    const { costs, discount } = this.terms;
    // A change must gain more than rounding could, or two equal policies might alternate for ever.
    const margin = (1e-12 * (1 + price)) / (1 - discount) ** 2;
    let changed = false;
    for (let from = 0; from < size; from++) {
      const at = from * actionCount;
      let best = 0;
      for (let action = 0; action < actionCount; action++) {
        const row = multiRowOffset(arms, arm, action, from);
        let next = 0;
        for (let to = 0; to < size; to++)
          next += chances[row + to] * (reward[to] - price * cost[to]);
        q[at + action] = this.rewards[from] - price * costs[action] + discount * next;
        if (q[at + action] > q[at + best]) best = action;
      }
      if (q[at + best] > q[at + policies[arm * size + from]] + margin) {
        policies[arm * size + from] = best;
        changed = true;
      }
    }
    return changed;
  }
}
