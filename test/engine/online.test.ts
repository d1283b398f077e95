import { describe, expect, it } from 'vitest';
import { emptyArms } from '../../src/engine/bandit/arms.js';
import { confidenceRegion } from '../../src/engine/bandit/confidence.js';
import { extremeArms, highestIndices, mostValuableArms } from '../../src/engine/bandit/optimism.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean, sum } from '../../src/engine/numeric/statistics.js';
import { thinMargin, wideMargin } from '../../src/engine/simulation/domains/margins.js';
import { cohortOfWorld } from '../../src/engine/simulation/known-model.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { simulate } from '../../src/engine/simulation/simulator.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { cohortOf } from './cohorts.js';
import { armOf, policyValue } from './oracles.js';

const discount = 0.9;

function someRegion(count, stateCount, random) {
  const transitions = emptyArms(count, stateCount).transitions.map(() => random.integer(8));
  return confidenceRegion({ stateCount, transitions }, { people: count, periods: 10, width: 0.1 });
}

/** A point of the region, often on its edge. */
function pointIn({ centre, radii }, random) {
  const size = centre.stateCount;
  const transitions = centre.transitions.slice();
  radii.forEach((radius, row) => {
    const own = transitions.subarray(row * size, (row + 1) * size);
    const weights = own.map(() => random.uniform() ** 4);
    const move = weights.map((weight, to) => weight / sum(weights) - own[to]);
    const share = Math.min(1, radius / sum(move.map(Math.abs)));
    own.set(own.map((chance, to) => chance + share * move[to]));
  });
  return { stateCount: size, transitions };
}

function bestValue(arm, price) {
  const size = arm[0].length;
  const policies = Array.from({ length: 2 ** size }, (_, bits) =>
    arm[0].map((_, state) => (bits >> state) & 1),
  );
  const payoff = (state, action) => state / (size - 1) - price * action;
  return Math.max(...policies.map((policy) => policyValue(arm, policy, discount, payoff)));
}

describe('a confidence region', () => {
  it("has the paper's radius, and is everything where nothing was seen", () => {
    const counts = { stateCount: 2, transitions: Float64Array.of(300, 100, 0, 0, 0, 0, 0, 0) };
    const region = confidenceRegion(counts, { people: 8, periods: 10, width: 1 });
    const half = Math.sqrt((4 * Math.log((8 * 8 * 10 ** 4) / 0.05)) / 400) / 2;
    const [[fromLapsed, fromEngaged], called] = armOf(extremeArms(region));
    expect(fromLapsed[1]).toBeCloseTo(0.25 - half, 12);
    expect([fromEngaged[1], called[0][1], called[1][1]]).toEqual([0, 1, 1]);
  });
});

describe.each([2, 3])('optimism with %i states', (stateCount) => {
  it.each([0, 0.3])(
    'finds arms within the region that no others beat at a price of %f',
    (price) => {
      const random = new Random(stateCount, price);
      const region = someRegion(3, stateCount, random);
      const hopeful = mostValuableArms(region, discount, price);
      region.radii.forEach((radius, row) => {
        const own = hopeful.transitions.subarray(row * stateCount, (row + 1) * stateCount);
        expect(sum(own)).toBeCloseTo(1, 12);
        const moves = own.map((chance, to) =>
          Math.abs(chance - region.centre.transitions[row * stateCount + to]),
        );
        expect(sum(moves)).toBeLessThan(radius + 1e-12);
      });
      const others = Array.from({ length: 12 }, () => pointIn(region, random));
      for (const arm of [0, 1, 2]) {
        const rivals = others.map((other) => bestValue(armOf(other, arm), price));
        expect(bestValue(armOf(hopeful, arm), price)).toBeGreaterThan(Math.max(...rivals) - 1e-9);
      }
    },
  );

  it('finds indices as high as a random search does, and higher than the extreme arms have', () => {
    const random = new Random(stateCount);
    const region = someRegion(10, stateCount, random);
    const highest = highestIndices(region, discount);
    for (let trial = 0; trial < 300; trial++) {
      const { indices } = whittleIndices(pointIn(region, random), { discount });
      expect(indices.every((index, slot) => index <= highest[slot] + 1e-9)).toBe(true);
    }
    expect(sum(highest)).toBeGreaterThan(
      sum(whittleIndices(extremeArms(region), { discount }).indices),
    );
  });
});

it('prefers a state of less reward that leads to more, where tilting toward reward would not', () => {
  // State 1 is a trap, and state 0 leads to state 2, whose own next state is unknown.
  const rows = [0, 0, 900, 0, 900, 0, 5, 5, 0];
  const counts = { stateCount: 3, transitions: Float64Array.of(...rows, ...rows) };
  const region = confidenceRegion(counts, { people: 1, periods: 1, width: 0.05 });
  const [toLapsed, toTrap] = armOf(mostValuableArms(region, 0.99, 0))[0][2];
  expect(toTrap).toBeLessThan(0.5);
  expect(toLapsed).toBe(0.5);
});

it.each([
  [wideMargin, 0, 1],
  [thinMargin, 0.2, 0.4],
])('the margin domain %# has calls and engagement that always help', (domain, low, high) => {
  const { chances } = domain.world(200, new Random(0)).truth;
  for (let at = 0; at < chances.length; at += 8) {
    const [returns, stays, wonBack, kept] = [1, 3, 5, 7].map((k) => chances[at + k]);
    expect(low <= returns && returns <= Math.min(stays, wonBack)).toBe(true);
    expect(Math.max(stays, wonBack) <= kept && kept <= high).toBe(true);
  }
});

const LEARNERS = [
  ['uc-whittle', { form: 'value' }],
  ['uc-whittle', { form: 'penalty' }],
  ['extreme-whittle', {}],
  ['wiql', {}],
];

describe.each([...LEARNERS, ['thompson', {}]])(
  'with no model, %s %o',
  (planner, plannerOptions) => {
    const settings = { planner, plannerOptions, budget: 2 };

    it.each([
      ['no history', { a: '', b: '', c: '' }],
      ['one period', { a: '0', b: '1', c: '' }],
      ['nothing but calls', { a: '0! 1', b: '1! 1', c: '_! _' }],
    ])('fills a list from %s', (_, lines) => {
      const list = plan(cohortOf(lines), undefined, settings);
      expect([list.planner, list.listed.length]).toEqual([planner, 2]);
    });

    it("uses nothing from the list's own period or later", () => {
      const { cohort, period } = madeUpProgram({
        people: 6,
        weeks: 60,
        stateCount: 3,
        callShare: 0.3,
        gaps: 0.1,
      });
      const { history } = cohort;
      const state = history.state.map((old, row) => (history.period[row] >= period - 5 ? 0 : old));
      const valuesOf = (some) => plan(some, undefined, { ...settings, period: period - 5 }).values;
      expect(valuesOf({ ...cohort, history: { ...history, state } })).toEqual(valuesOf(cohort));
    });
  },
);

it.each(LEARNERS)(
  '%s %o comes to call the one person whom calls help',
  async (planner, plannerOptions) => {
    const [unmoved, helped] = [
      [0.5, 0.5, 0.5, 0.5],
      [0.1, 0.2, 0.8, 0.9],
    ].map((engaged) => engaged.flatMap((chance) => [1 - chance, chance]));
    const truth = {
      stateCount: 2,
      transitions: Float64Array.of(...unmoved, ...unmoved, ...helped, ...unmoved),
    };
    const states = new Int8Array(4);
    const listed = [];
    const policy = (cohort) => {
      const list = plan(cohort, undefined, { planner, plannerOptions, budget: 1 });
      listed.push(list.listed[0]);
      return list;
    };
    await simulate({ cohort: cohortOfWorld({ truth, states }), truth, states, period: 0 }, policy, {
      periods: 200,
      seed: 0,
    });
    expect(mean(listed.slice(100).map((person) => +(person === 2)))).toBeGreaterThan(0.7);
  },
);

it('thompson learns whom calls help from other people, and varies with the seed', () => {
  const { cohort, truth, states } = madeUpProgram({
    people: 400,
    weeks: 10,
    callShare: 0.3,
    effect: 2,
  });
  const { indices } = whittleIndices(truth, { discount });
  const worth = (people) => mean(people.map((person) => indices[2 * person + states[person]]));
  const lists = [0, 1].map(
    (seed) => plan(cohort, undefined, { planner: 'thompson', budget: 40, seed }).listed,
  );
  for (const listed of lists)
    expect(worth(listed)).toBeGreaterThan(1.4 * worth([...states.keys()]));
  expect(new Set(lists.flat()).size).toBeGreaterThan(43);
});
