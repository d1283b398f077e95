import { describe, expect, it } from 'vitest';
import { affordable, anyArms, everyChoice, jointValues } from '../../bench/exact-optimum.js';
import { knapsack } from '../../src/engine/bandit/knapsack.js';
import {
  certainly,
  lagrangianActions,
  qValues,
  relax,
} from '../../src/engine/bandit/lagrangian.js';
import { callsOnly } from '../../src/engine/bandit/multi-arms.js';
import { costOf } from '../../src/engine/bandit/units.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';

describe('the knapsack', () => {
  const totalOf = (actions, worth, costs) =>
    sum(Array.from(actions, (action: number, item) => worth[item * costs.length + action]));

  it('matches brute force, whatever the baseline and with costs that floats cannot add', () => {
    const random = new Random(1);
    const costs = [0, 1, 0.1, 2.7];
    for (const budget of [0, 0.3, 1.2, 2.8, 4, 30]) {
      const worth = new Float64Array(6 * 4).map(() => random.normal());
      const best = Math.max(...affordable(6, costs, budget).map((a) => totalOf(a, worth, costs)));
      const actions = knapsack(worth, costs, budget);
      expect(costOf(actions, costs)).toBeLessThanOrEqual(budget);
      expect(totalOf(actions, worth, costs)).toBeCloseTo(best, 10);
    }
  });

  it('matches a plain dynamic program on a problem too large for its own', () => {
    const random = new Random(2);
    const [costs, budget] = [[0, 3, 1, 11], 1501];
    const worth = new Float64Array(1000 * 4).map((_, k) => costs[k % 4] * random.uniform());
    let best = new Float64Array(budget + 1);
    for (let at = 0; at < worth.length; at += 4) {
      const before = best;
      best = before.map((most, room) => {
        for (let a = 1; a < 4; a++) {
          if (costs[a] <= room) most = Math.max(most, before[room - costs[a]] + worth[at + a]);
        }
        return most;
      });
    }
    const actions = knapsack(worth, costs, budget);
    expect(costOf(actions, costs)).toBeLessThanOrEqual(budget);
    expect(totalOf(actions, worth, costs)).toBeCloseTo(best[budget], 8);
  });

  it('spends the whole budget among thousands who tie', () => {
    const worth = new Float64Array(5000 * 3).map((_, k) => [0, 1, 3][k % 3]);
    const actions = knapsack(worth, [0, 1, 2], 1001);
    expect(totalOf(actions, worth, [0, 1, 2])).toBe(1501);
  });
});

describe('the Lagrangian relaxation', () => {
  const terms = { costs: [0, 1, 2], budget: 2, discount: 0.8 };

  it('is indifferent to a call where the price is the Whittle index', () => {
    const arms = anyArms(1, 4, 2, new Random(3));
    const { indices } = whittleIndices(callsOnly(arms, [0]), terms);
    indices.forEach((index, state) => {
      const q = qValues(arms, index, { ...terms, costs: [0, 1] });
      expect(q[2 * state + 1]).toBeCloseTo(q[2 * state], 9);
    });
  });

  it.each([0, 3, 12, 100])('finds the lowest point of the dual for a budget of %d', (budget) => {
    const arms = anyArms(40, 3, 3, new Random(4));
    const states = Array.from({ length: 40 }, (_, arm) => arm % 3);
    const dual = (price: number) => {
      const q = qValues(arms, price, terms);
      const values = states.map((s, arm) => Math.max(...q.subarray(9 * arm + 3 * s).slice(0, 3)));
      return (price * budget) / (1 - terms.discount) + sum(values);
    };
    const { price, bound } = relax(arms, certainly(states, 3), { ...terms, budget });
    expect(dual(price)).toBeCloseTo(bound, 9);
    for (const step of [-0.1, -1e-4, 1e-4, 0.1]) {
      expect(dual(Math.max(0, price + step))).toBeGreaterThan(bound - 1e-8);
    }
  });

  it('bounds the exact optimum from above, and its policy comes within 3% of it', () => {
    for (let seed = 0; seed < 5; seed++) {
      const arms = anyArms(4, 2, 3, new Random(5, seed));
      const choices = affordable(4, terms.costs, terms.budget);
      const optimum = jointValues(arms, terms.discount, () => choices);
      const ours = jointValues(arms, terms.discount, (at) => [lagrangianActions(arms, at, terms)]);
      everyChoice(4, 2).forEach((states, at) => {
        expect(relax(arms, certainly(states, 2), terms).bound).toBeGreaterThan(optimum[at] - 1e-8);
        expect(ours[at]).toBeLessThan(optimum[at] + 1e-8);
        expect(ours[at]).toBeGreaterThan(0.97 * optimum[at]);
      });
    }
  });
});
