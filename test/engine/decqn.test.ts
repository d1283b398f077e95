import { beforeAll, describe, expect, it } from 'vitest';
import { learnerNamed } from '../../src/engine/catalogue.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { play } from '../../src/engine/cooperative/environment.js';
import {
  constrained,
  greedy,
  inSample,
  nextValues,
} from '../../src/engine/learners/decqn/forms.js';
import { lossOf, SIDE_WEIGHT } from '../../src/engine/learners/decqn/heads.js';
import { Random } from '../../src/engine/numeric/random.js';
import { logit, mean, sigmoid, sum } from '../../src/engine/numeric/statistics.js';
import { callFatigue } from '../../src/engine/simulation/call-fatigue.js';
import { compare } from '../../src/engine/workflows/compare.js';
import { categoryFeature, cohortOf } from './cohorts.js';

const discount = 0.9;
const RESTED = { memory: 0, wear: 0, annoyance: 0 };
/** The chance of engagement next, by state and then action: only the lapsed gain from a call. */
const CHANCES = [
  [0.05, 0.55],
  [0.9, 0.9],
];

/** People who all follow `CHANCES` when rested. Every other one lives in the hills. */
function alike(count) {
  const ids = Array.from({ length: count }, (_, i) => `P${1000 + i}`);
  const site = categoryFeature(
    'site',
    ids.map((_, i) => (i % 2 ? 'hills' : 'town')),
  );
  const states = new Int8Array(count).map((_, i) => (i >> 1) % 2);
  const lines = Object.fromEntries(ids.map((id, i) => [id, `${states[i]}`]));
  const arm = [0, 1].flatMap((action) => CHANCES.flatMap((row) => [1 - row[action], row[action]]));
  const truth = { stateCount: 2, transitions: Float64Array.from(ids.flatMap(() => arm)) };
  return { cohort: cohortOf(lines, { features: [site] }), truth, states, period: 0 };
}

function logged(fatigue, chanceOf, count = 1000) {
  const random = new Random('calls');
  const policy = (_, { states }) => states.map((_, person) => +random.chance(chanceOf(person)));
  const world = callFatigue(alike(count), fatigue, Infinity);
  return [...play(world, policy, 12, new Random('luck'))].at(-1).state;
}

// A companion plays no part in an index, so one fitted to other people serves every test.
let earlier;
beforeAll(async () => {
  const cohort = logged(RESTED, () => 0.5, 20).cohort;
  earlier = [await learnerNamed('hierarchical').learn({ cohort })];
});

/** What was learned, with everyone's index in each state. */
async function learn(method, { cohort, period }, { budgetShare = 0.5, ...given } = {}) {
  const learner = learnerNamed(method);
  const options = resolveOptions(learner, given);
  const learned = await learner.learn({ cohort, options, discount, budgetShare, earlier, seed: 0 });
  const { indices } = learned.model.indices(cohort, everyoneAt(cohort, period), discount);
  const [lapsed, engaged] = [0, 1].map((state) => indices.filter((_, slot) => slot % 2 === state));
  return { ...learned, lapsed, engaged };
}

describe('the backup', () => {
  const heads = {
    level: Float64Array.of(1, 2, 3, 4),
    gap: Float64Array.of(0.3, -0.2, 0.5, 0.1),
    favour: Float64Array.of(0, 0, -2, 0),
    chance: Float64Array.of(0.2, 0.4, 0.1, 0.6),
  };
  const within = (budget) => ({ costs: [0, 1], budget });
  const calls = (form, budget) => [...form.nextCalls(heads, within(budget))];

  it('spends the budget on the largest gains, and calls nobody to their harm', () => {
    expect(calls(greedy(), 1)).toEqual([0, 0, 1, 0]);
    expect(calls(greedy(), 4)).toEqual([1, 0, 1, 1]);
  });

  it('leaves out the calls that BCQ bars, and none at a threshold of 0', () => {
    expect(calls(constrained(0.25), 2)).toEqual([1, 0, 0, 1]);
    expect(calls(constrained(0), 2)).toEqual(calls(greedy(), 2));
  });

  it.each([0.5, 0.8])('finds the value that minimises the expectile loss at %s', (expectile) => {
    nextValues(inSample(expectile, 0), heads, within(4)).forEach((found, i) => {
      const { level, gap, chance } = heads;
      const part = (action, value) => {
        const excess = level[i] + (action - chance[i]) * gap[i] - value;
        return Math.abs(expectile - +(excess < 0)) * excess ** 2;
      };
      const loss = (value) => chance[i] * part(1, value) + (1 - chance[i]) * part(0, value);
      expect(loss(found)).toBeLessThan(Math.min(loss(found - 1e-4), loss(found + 1e-4)));
    });
  });

  it('expects no more logged calls than the budget allows', () => {
    expect(sum(calls(inSample(0.8, 0), 1))).toBeCloseTo(1, 12);
  });
});

it('has a loss whose gradient matches finite differences', () => {
  const examples = { actions: [1, 0, 0], propensities: [0.2, 0.5, 0], targets: [0.4, -1, 0.3] };
  const loss = lossOf(examples, logit(0.1), 0.7);
  const random = new Random(0);
  const outputs = new Float64Array(9).map(() => random.normal());
  loss(outputs)
    .gradient()
    .forEach((slope, k) => {
      const at = (step) => loss(outputs.with(k, outputs[k] + step)).value;
      const weight = k % 3 === 1 ? 1 : SIDE_WEIGHT;
      expect(slope / weight).toBeCloseTo((at(1e-5) - at(-1e-5)) / 2e-5, 6);
    });
});

describe('the learned worth of a call', () => {
  const even = logged(RESTED, () => 0.5);

  it.each([
    ['decqn', 0.0001, 0],
    ['decqn', 1, 1],
    ['decqn-onestep', 1, 0.5],
    ['decqn-iql', 1, 0.7],
  ])(
    'under %s with a budget share of %s is that of exact evaluation',
    async (method, budgetShare, later) => {
      // With the lapsed called at a rate of `later` from then on, the gap is Δ / (1 − γ(p₁ − p₀)).
      const [[quiet, called], [stays]] = CHANCES;
      const exact = (called - quiet) / (1 - discount * (stays - quiet - later * (called - quiet)));
      const given = {
        budgetShare,
        hiddenLayers: 0,
        shrinkage: 0,
        epochs: 24,
        batchSize: 500,
      };
      const { lapsed, engaged } = await learn(method, even, given);
      // The true gap of the engaged is 0. Noise in a call's lasting trace moves both gaps alike.
      expect(Math.abs((mean(lapsed) - mean(engaged)) / exact - 1)).toBeLessThan(0.08);
    },
  );

  it('falls after a call where calls wear off, and only there', async () => {
    const dropIn = async (episode) => {
      const { lapsed } = await learn('decqn', episode);
      const { start, action } = episode.cohort.history;
      const after = (last) => mean(lapsed.filter((_, i) => action[start[i + 1] - 2] === last));
      return 1 - after(1) / after(0);
    };
    expect(await dropIn(logged({ ...RESTED, wear: 3 }, () => 0.5))).toBeGreaterThan(0.6);
    expect(Math.abs(await dropIn(even))).toBeLessThan(0.15);
  });

  it.each([
    ['decqn-bcq', {}],
    ['decqn-cql', { caution: 1 }],
    ['decqn-onestep', { imitation: 1 }],
  ])('is lowest under %s where calls were seldom tried', async (method, given) => {
    const skewed = logged(RESTED, (person) => (person % 2 ? 0.02 : 0.4), 400);
    const { lapsed } = await learn(method, skewed, given);
    const [town, hills] = [0, 1].map((site) => lapsed.filter((_, i) => i % 2 === site));
    expect(Math.max(...hills)).toBeLessThan(Math.min(...town));
    expect(mean(town) - mean(hills)).toBeGreaterThan(1);
  });

  it('is still learned, with a warning, where every propensity is 0 or 1', async () => {
    const { history } = even.cohort;
    const propensity = Float64Array.from(history.action);
    const cohort = { ...even.cohort, history: { ...history, propensity } };
    const { lapsed, warnings } = await learn('decqn', { ...even, cohort });
    expect(warnings.join()).toMatch(/No call in the history was left to chance/);
    expect(mean(lapsed)).toBeGreaterThan(0.5);
  });
});

it('tires people of calls, and lets them recover', () => {
  const world = callFatigue(alike(4), { memory: 0.5, wear: 1, annoyance: 0.2 }, 1);
  const policy = (_, { period }) => [period === 0 ? 1 : 0, 0, 0, 0];
  const { chances } = [...play(world, policy, 2, new Random(0))][1].state.truth;
  const [quiet, called] = CHANCES[0].map(logit);
  expect(chances[1]).toBeCloseTo(sigmoid(quiet - 0.1), 12);
  expect(chances[5]).toBeCloseTo(sigmoid(quiet - 0.1 + (called - quiet) * Math.exp(-0.5)), 12);
  expect(chances[8 + 5]).toBeCloseTo(CHANCES[0][1], 12);
});

it('is judged beside the other methods, on held-out people', async () => {
  const { cohort } = logged(RESTED, () => 0.5, 150);
  const { methods } = await compare(cohort, { budget: 15, methods: ['decqn'] });
  expect(methods).toMatchObject([{ method: 'decqn', beatsRandom: true }]);
});
