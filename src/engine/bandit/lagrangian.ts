import { knapsack } from './knapsack.js';
import { multiArmCount } from './multi-arms.js';
import type { MultiArms } from './multi-arms.js';
import { PricedArms } from './priced-arms.js';
import type { Terms } from './priced-arms.js';

export interface Budgeted extends Terms {
  /** For each period, in cost units. */
  readonly budget: number;
}

export interface Relaxation {
  /** λ: what a unit of cost is charged, so that the arms keep to the budget on average. */
  readonly price: number;
  /** No policy that keeps the budget can expect a greater Σ γᵗ r(sₜ), counted from t = 0. */
  readonly bound: number;
  /** Q(s, a, λ), shape [arm][state][action]. */
  readonly q: Float64Array;
}

/** Each arm's discounted reward and cost from its start, under its best policy at some price. */
interface Returns {
  readonly reward: Float64Array;
  readonly cost: Float64Array;
}

const MAX_STEPS = 100;
const TOLERANCE = 1e-11;

/** Known states as distributions, shape [arm][state]. */
export function certainly(states: ArrayLike<number>, stateCount: number): Float64Array {
  const start = new Float64Array(states.length * stateCount);
  for (let arm = 0; arm < states.length; arm++) start[arm * stateCount + states[arm]] = 1;
  return start;
}

/**
 * Minimises J(λ) = λB/(1 − γ) + Σ V(start, λ), which is convex and piecewise linear, by stepping to
 * where the tangents at the two ends of a bracket meet. An arm that spends the same at both ends is
 * linear between them and is not solved again, so all the steps together cost a few passes.
 */
function findPrice(solver: PricedArms, start: Float64Array, allowance: number): number {
  const size = solver.reward.length;
  const count = start.length / size;
  const [low, high, tried] = [0, 1, 2].map((): Returns => ({
    reward: new Float64Array(count),
    cost: new Float64Array(count),
  }));
  const record = (arm: number, into: Returns): void => {
    into.reward[arm] = into.cost[arm] = 0;
    for (let state = 0; state < size; state++) {
      into.reward[arm] += start[arm * size + state] * solver.reward[state];
      into.cost[arm] += start[arm * size + state] * solver.cost[state];
    }
  };
  let open: number[] = [];
  const total = (values: Float64Array): number => open.reduce((sum, arm) => sum + values[arm], 0);
  for (let arm = 0; arm < count; arm++) {
    solver.evaluate(arm);
    record(arm, high);
    solver.solve(arm, 0);
    record(arm, low);
    open.push(arm);
  }
  if (total(low.cost) <= allowance) return 0;

  let price = 0;
  let left = allowance;
  for (let step = 0; step < MAX_STEPS; step++) {
    open = open.filter((arm) => {
      const settled = low.cost[arm] - high.cost[arm] < TOLERANCE;
      if (settled) left -= high.cost[arm];
      return !settled;
    });
    if (open.length === 0) break;
    const [reward, cost] = [total(low.reward), total(low.cost)];
    price = Math.max(0, (reward - total(high.reward)) / (cost - total(high.cost)));
    for (const arm of open) {
      solver.solve(arm, price);
      record(arm, tried);
    }
    const spent = total(tried.cost);
    const aboveTangents = total(tried.reward) - reward - price * (spent - cost);
    if (aboveTangents <= TOLERANCE * (1 + Math.abs(reward))) break;
    const end = spent > left ? low : high;
    for (const arm of open) {
      end.reward[arm] = tried.reward[arm];
      end.cost[arm] = tried.cost[arm];
    }
  }
  return price;
}

/** Q(s, a) where a unit of cost is charged `price`, shape [arm][state][action]. */
export function qValues(
  arms: MultiArms,
  price: number,
  terms: Terms,
  solver = new PricedArms(arms, terms),
): Float64Array {
  const size = solver.q.length;
  const q = new Float64Array(multiArmCount(arms) * size);
  for (let arm = 0; arm * size < q.length; arm++) {
    solver.solve(arm, price);
    for (let k = 0; k < size; k++) q[arm * size + k] = solver.q[k];
  }
  return q;
}

/**
 * Hawkins's relaxation: the budget need hold only on discounted average. `start` is the distribution
 * of each arm's state, shape [arm][state]; an arm whose row is all 0 does not compete for the budget.
 */
export function relax(arms: MultiArms, start: Float64Array, terms: Budgeted): Relaxation {
  const solver = new PricedArms(arms, terms);
  const allowance = terms.budget / (1 - terms.discount);
  const price = findPrice(solver, start, allowance);
  const q = qValues(arms, price, terms, solver);
  let bound = price * allowance;
  for (let slot = 0; slot < start.length; slot++) {
    let value = -Infinity;
    for (let action = 0; action < arms.actionCount; action++) {
      value = Math.max(value, q[slot * arms.actionCount + action]);
    }
    bound += start[slot] * value;
  }
  return { price, bound, q };
}

/**
 * Each action's worth over resting, in the shape of `q`. This period's charge is given back: its
 * budget is a hard limit, and what is not spent of it is lost.
 */
export function gains(
  { price, q }: Pick<Relaxation, 'price' | 'q'>,
  costs: readonly number[],
): Float64Array {
  return q.map((value, slot) => {
    const action = slot % costs.length;
    return value - q[slot - action] + price * costs[action];
  });
}

/** From a table of shape [arm][state][action], its mean under `start`, shape [arm][action]. */
export function expectedAt(table: Float64Array, start: Float64Array, size: number): Float64Array {
  const actionCount = table.length / start.length;
  const expected = new Float64Array(table.length / size);
  for (let slot = 0; slot < start.length; slot++) {
    const at = Math.floor(slot / size) * actionCount;
    for (let action = 0; action < actionCount; action++) {
      expected[at + action] += start[slot] * table[slot * actionCount + action];
    }
  }
  return expected;
}

/** The Lagrangian policy's action for each arm, in known states. */
export function lagrangianActions(
  arms: MultiArms,
  states: ArrayLike<number>,
  terms: Budgeted,
): Uint8Array {
  const start = certainly(states, arms.stateCount);
  const table = gains(relax(arms, start, terms), terms.costs);
  return knapsack(expectedAt(table, start, arms.stateCount), terms.costs, terms.budget);
}
