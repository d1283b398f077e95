import { describe, expect, it } from 'vitest';
import {
  anyRegime,
  predictedRegime,
  searchedRegime,
  underAdversary,
} from '../../src/engine/cooperative/adversaries.js';
import {
  bestActions,
  exploringActions,
  grantedActions,
} from '../../src/engine/cooperative/budgeted-actions.js';
import { learnTeamValues } from '../../src/engine/cooperative/drmarl.js';
import { play } from '../../src/engine/cooperative/environment.js';
import { learnByActors } from '../../src/engine/cooperative/ma-tlac.js';
import { learnByTables, TwoLevelTables } from '../../src/engine/cooperative/ma-tlql.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';

const near = (...values) => values.map((value) => expect.closeTo(value, 12));
const course = (agents, steps) => ({
  agents,
  steps,
  episodeLength: 10,
  discount: 0.9,
  random: new Random(1),
});

describe('agents of different sizes', () => {
  it('keep the budget, and fall short of brute force by less than one agent', () => {
    const random = new Random(2);
    const costs = [0, 1, 3];
    for (let round = 0; round < 50; round++) {
      const sizes = Array.from({ length: 6 }, () => random.between(0.5, 3));
      const limits = { costs, sizes, budget: random.between(0, 20) };
      const worth = new Float64Array(18).map((_, slot) => (slot % 3) * random.between(-0.2, 1));
      const costOf = (actions) => sum(sizes.map((size, i) => size * costs[actions[i]]));
      const worthOf = (actions) => sum(sizes.map((_, i) => worth[3 * i + actions[i]]));
      const all = Array.from({ length: 3 ** 6 }, (_, k) =>
        [...k.toString(3).padStart(6, '0')].map(Number),
      );
      const best = Math.max(...all.filter((one) => costOf(one) <= limits.budget).map(worthOf));

      const chosen = bestActions(worth, limits);
      expect(worthOf(chosen)).toBeGreaterThan(best - Math.max(...worth));
      const others = [
        exploringActions(worth, limits, 0.5, random),
        grantedActions(all[728], limits, random),
      ];
      for (const actions of [chosen, ...others])
        expect(costOf(actions)).toBeLessThanOrEqual(limits.budget + 1e-6);
    }
  });
});

describe('DRMARL', () => {
  // One call, for one of three agents. The first pays well in one regime, and the third a little in both.
  const regimes = [
    [2, 0.2, 0.4],
    [0, 0.3, 0.4],
  ].map((pays) => ({
    start: () => null,
    observe: () => ({ observations: new Float32Array(3), costs: [0, 1], budget: 1 }),
    step: (state, actions) => ({
      state,
      rewards: Float64Array.from(pays, (pay, i) => pay * actions[i]),
      ended: true,
    }),
  }));
  const choiceAgainst = async (adversary) => {
    const { act } = await learnTeamValues(underAdversary(regimes, adversary), course(3, 200));
    return [...act(regimes[0].observe())];
  };

  it('takes the action with the best worst case, where pooled training takes the best mean', async () => {
    const predictor = await predictedRegime(regimes, course(3, 100));
    expect([predictor(null, [1, 0, 0]), predictor(null, [0, 1, 0])]).toEqual([1, 0]);
    expect(await choiceAgainst(predictor)).toEqual([0, 0, 1]);
    expect(await choiceAgainst(searchedRegime(regimes))).toEqual([0, 0, 1]);
    expect(await choiceAgainst(anyRegime(regimes))).toEqual([1, 0, 0]);
  });
});

describe('learning from advisors', () => {
  const [RIGHT, DOWN] = [1, 0];

  it("matches the five steps of the paper's example", () => {
    const tables = new TwoLevelTables(2, 2, 0.9);
    const first = { state: 'S1', action: RIGHT, followed: [0, 1], reward: 0, next: 'S2' };
    tables.learn(first);
    tables.learn({ state: 'S2', action: RIGHT, followed: [0, 1], reward: 1 });
    tables.learn(first);
    tables.learn({ state: 'S2', action: DOWN, followed: [1], reward: -1 });
    tables.learn(first);
    expect([...tables.at('S1').low]).toEqual(near(0, 0.0171));
    expect([...tables.at('S2').low]).toEqual(near(-0.1, 0.1));
    expect([...tables.at('S1').high]).toEqual(near(0.0171, 0.0072));
    expect([...tables.at('S2').high]).toEqual(near(0.1, -0.01));
  });

  it('votes with the majority at first, and with the best advisor later', () => {
    const tables = new TwoLevelTables(2, 3, 0.9);
    tables.at('S').high.set([0.5, 0.4, 0.4]);
    expect(tables.vote('S', [RIGHT, DOWN, DOWN])).toBe(DOWN);
    tables.at('S').visits = 5;
    expect(tables.vote('S', [RIGHT, DOWN, DOWN])).toBe(RIGHT);
  });

  // The paper's corridor. The first advisor flips a coin, and the second is always right.
  const corridor = {
    advisorCount: 2,
    advise: (_, random) => [[random.integer(2), RIGHT]],
    others: () => new Float32Array(1),
    start: () => 0,
    observe: (place) => ({ observations: Float32Array.of(place), costs: [0, 0], budget: Infinity }),
    step: (place, [action]) => ({
      state: 1,
      rewards: Float64Array.of(action === DOWN ? -1 : place),
      ended: action === DOWN || place === 1,
    }),
  };

  it.each([
    ['MA-TLQL', learnByTables],
    ['MA-TLAC', learnByActors],
  ])('%s trusts the right advisor, and then reaches the goal alone', async (_, learn) => {
    const { trust, act } = await learn(corridor, course(1, 1500));
    expect(trust[0][1]).toBeGreaterThan(0.85);
    expect(trust[0][1]).toBeGreaterThan(trust[0][0]);
    expect([...play(corridor, act, 10, new Random(3))].map(({ rewards }) => rewards[0])).toEqual([
      0, 1,
    ]);
  });
});
