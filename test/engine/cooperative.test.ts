import { describe, expect, it } from 'vitest';
import {
  bestActions,
  exploringActions,
  grantedActions,
  utilitiesOf,
} from '../../src/engine/cooperative/budgeted-actions.js';
import { play } from '../../src/engine/cooperative/environment.js';
import { ReplayStore } from '../../src/engine/cooperative/replay.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';

const AGENTS = 4;
const costs = [0, 1, 3];
const JOINT_ACTIONS = Array.from({ length: 3 ** AGENTS }, (_, code) =>
  Array.from(code.toString(3).padStart(AGENTS, '0'), Number),
);

function problem(seed) {
  const random = new Random(seed);
  const utilities = new Float64Array(3 * AGENTS).map(() => random.normal());
  const allowed = new Uint8Array(3 * AGENTS).map(() => +random.chance(0.7));
  const limits = { costs, budget: seed % 8 === 7 ? Infinity : seed % 8, allowed };
  const keepsLimits = (actions) =>
    sum(actions.map((action) => costs[action])) <= limits.budget &&
    actions.every((action, agent) => action === 0 || allowed[3 * agent + action]);
  return { random, utilities, limits, keepsLimits };
}
const problems = () => Array.from({ length: 80 }, (_, seed) => problem(seed));

describe('budgeted actions', () => {
  it('are the best of all joint actions within the limits', () => {
    for (const { utilities, limits, keepsLimits } of problems()) {
      const worth = (actions) => sum(actions.map((action, i) => utilities[3 * i + action]));
      const best = bestActions(utilities, limits);
      expect(keepsLimits(best)).toBe(true);
      expect(sum(utilitiesOf(utilities, best))).toBeCloseTo(
        Math.max(...JOINT_ACTIONS.filter(keepsLimits).map(worth)),
        12,
      );
    }
  });

  it('explore within the limits, and not at all at a chance of 0', () => {
    for (const { random, utilities, limits, keepsLimits } of problems()) {
      expect(keepsLimits(exploringActions(utilities, limits, 0.5, random))).toBe(true);
      expect(exploringActions(utilities, limits, 0, random)).toEqual(
        bestActions(utilities, limits),
      );
    }
  });

  it('reach every joint action that is within the limits', () => {
    const { random, utilities, limits, keepsLimits } = problem(4);
    const tried = Array.from({ length: 2000 }, () =>
      exploringActions(utilities, limits, 1, random).join(),
    );
    expect(new Set(tried)).toEqual(new Set(JOINT_ACTIONS.filter(keepsLimits).map(String)));
  });

  it('grant wishes that fit as they are, and cut the others down', () => {
    const { random, limits, keepsLimits } = problem(4);
    for (const wishes of JOINT_ACTIONS) {
      const granted = [...grantedActions(wishes, limits, random)];
      expect(keepsLimits(granted)).toBe(true);
      expect(granted.every((action, agent) => action <= wishes[agent])).toBe(true);
      if (keepsLimits(wishes)) expect(granted).toEqual(wishes);
    }
    expect(grantedActions([2, 2], { costs, budget: 4 }, random).toSorted()).toEqual(
      Uint8Array.of(1, 2),
    );
  });
});

describe('an episode in a replay store', () => {
  const countdown = {
    start: () => 5,
    observe: (left) => ({ observations: Float32Array.of(left), costs, budget: 1 }),
    step: (left, [action]) => ({
      state: left - action,
      rewards: Float64Array.of(left),
      ended: left === action,
    }),
  };
  const episode = (steps) => [...play(countdown, () => [1], steps, new Random(0))];
  const seen = (steps) => steps.map(({ before }) => before.observations[0]);

  it('stops at its end, or when the steps run out', () => {
    expect(seen(episode(9))).toEqual([5, 4, 3, 2, 1]);
    expect(episode(2).map(({ after, ended }) => [after.observations[0], ended])).toEqual([
      [4, false],
      [3, false],
    ]);
  });

  it('is replayed in passes that each hold every step once', () => {
    const store = new ReplayStore();
    for (const step of episode(9)) store.add(step);
    const stream = store.passes(new Random(0));
    const pass = () => seen(Array.from({ length: 5 }, () => stream.next().value));
    const [first, second] = [pass(), pass()];
    expect(first).not.toEqual(second);
    for (const one of [first, second]) expect(one.toSorted()).toEqual([1, 2, 3, 4, 5]);
  });

  it('keeps its latest steps in order, and samples those alone', () => {
    const store = new ReplayStore(3);
    expect(store.sample(2, new Random(0))).toEqual([]);
    for (const step of episode(9)) store.add(step);
    expect(seen(store.inOrder())).toEqual([3, 2, 1]);
    expect(new Set(seen(store.sample(40, new Random(0))))).toEqual(new Set([1, 2, 3]));
  });
});
