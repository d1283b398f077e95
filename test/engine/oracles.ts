// Slow, plain solvers that share no code with the engine.
import { expect } from 'vitest';

export function armOf(arms, arm = 0) {
  const size = arms.stateCount;
  const row = (action, from) => {
    const start = ((2 * arm + action) * size + from) * size;
    return [...arms.transitions.subarray(start, start + size)];
  };
  return [0, 1].map((action) => Array.from({ length: size }, (_, from) => row(action, from)));
}

const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);

function iterate(size, update) {
  let values = new Array(size).fill(0);
  for (;;) {
    const next = values.map((_, state) => update(values, state));
    if (next.every((value, state) => Math.abs(value - values[state]) < 1e-13)) return next;
    values = next;
  }
}

/** Each state's advantage of resting under the optimal policy, by value iteration. */
export function restingAdvantages([passive, active], rewards, discount, subsidy) {
  const q = (values, s) => [
    subsidy + discount * dot(passive[s], values),
    discount * dot(active[s], values),
  ];
  const values = iterate(rewards.length, (old, s) => rewards[s] + Math.max(...q(old, s)));
  return rewards.map((_, s) => q(values, s)[0] - q(values, s)[1]);
}

export function indexByBisection(arm, rewards, discount, state) {
  let high = (2 * Math.max(...rewards.map(Math.abs))) / (1 - discount) + 1;
  let low = -high;
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (restingAdvantages(arm, rewards, discount, middle)[state] > 0) high = middle;
    else low = middle;
  }
  return low;
}

/** The discounted sum of `payoff(state, action)` from a uniform start. */
export function policyValue(arm, policy, discount, payoff) {
  const values = iterate(
    policy.length,
    (old, s) => payoff(s, policy[s]) + discount * dot(arm[policy[s]][s], old),
  );
  return values.reduce((a, b) => a + b) / values.length;
}

/** Checks a gradient against central differences along a direction. */
export function expectSlope(f, point, gradient, direction, step = 1e-6, tolerance = 1e-5) {
  const at = (t) => f(point.map((x, i) => x + t * direction[i]));
  const numeric = (at(step) - at(-step)) / (2 * step);
  expect(Math.abs(numeric)).toBeGreaterThan(0);
  expect(Math.abs(dot([...gradient], direction) - numeric)).toBeLessThan(
    tolerance * (0.01 + Math.abs(numeric)),
  );
}

export const normals = (count, random) => new Float64Array(count).map(() => random.normal());

/** A direction in which every row of probabilities keeps its sum. */
export function rowDirection({ stateCount, transitions }, random) {
  const direction = transitions.map((chance) => chance * random.normal());
  for (let row = 0; row < direction.length; row += stateCount) {
    const total = direction.subarray(row, row + stateCount).reduce((a, b) => a + b);
    for (let i = row; i < row + stateCount; i++) direction[i] -= total * transitions[i];
  }
  return direction;
}
