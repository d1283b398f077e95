import { beforeAll, describe, expect, it } from 'vitest';
import { knapsack } from '../../src/engine/bandit/knapsack.js';
import { certainly, qValues, relax } from '../../src/engine/bandit/lagrangian.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { loadTensorFlow } from '../../src/engine/neural/tensorflow.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean, sum } from '../../src/engine/numeric/statistics.js';
import { ddlpo } from '../../src/engine/planners/ddlpo.js';
import { CHOOSERS, priceFor } from '../../src/engine/planners/ddlpo/act.js';
import { gainOverResting } from '../../src/engine/planners/ddlpo/pay.js';
import {
  continuousPopulation,
  discretePopulation,
  drawTeams,
} from '../../src/engine/planners/ddlpo/population.js';
import {
  between,
  describe as inputsOf,
  profilesOf,
  UNSHAPED,
} from '../../src/engine/planners/ddlpo/profiles.js';
import { ESTIMATORS, fitShape } from '../../src/engine/planners/ddlpo/shaping.js';
import { skillFromPolicy } from '../../src/engine/planners/ddlpo/skill.js';
import { prefermab, REWARDS } from '../../src/engine/planners/prefermab.js';
import { Standing } from '../../src/engine/selection/eligibility.js';
import { armman } from '../../src/engine/simulation/domains/armman.js';
import { cohortOfWorld, knownModel } from '../../src/engine/simulation/known-model.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { choosePlanner } from '../../src/engine/workflows/planner-choice.js';
import { train } from '../../src/engine/workflows/train.js';

const discount = 0.9;

/** People in two states. Each is their chances of state 1 next, shape [action][from]. */
const worldOf = (people) => ({
  truth: {
    stateCount: 2,
    actionCount: people[0].length / 2,
    chances: Float64Array.from(people.flat().flatMap((chance) => [1 - chance, chance])),
  },
  states: new Int8Array(people.length),
});
const mix = (count, ...kinds) =>
  worldOf(Array.from({ length: count }, (_, i) => kinds[i % kinds.length]));
const told = (world) => ({
  cohort: cohortOfWorld(world),
  model: knownModel(world),
  costs: [0, 1, 2].slice(0, world.truth.actionCount),
  discount,
  seed: 0,
});
const practise = (planner, world, given, more = {}) =>
  planner.train({
    ...told(world),
    budgetShare: 0.1,
    options: resolveOptions(planner, given),
    ...more,
  });
const valuesOf = (planner, world, { policy }, given = {}, more = {}) =>
  planner.value({
    ...told(world),
    options: resolveOptions(planner, given),
    standing: new Uint8Array(world.states.length),
    budget: world.states.length / 10,
    period: 1,
    policy,
    ...more,
  });

// A call does more at once for the fickle, but only the steady stay won.
const FICKLE = [0.3, 0.3, 0.7, 0.7];
const STEADY = [0.05, 0.85, 0.3, 0.85];
const DEAF = [0.4, 0.6, 0.4, 0.6];

describe('DDLPO', () => {
  const world = mix(60, FICKLE, STEADY, DEAF);
  let practised;
  beforeAll(async () => void (practised = await practise(ddlpo, world, { epochs: 20 })));

  it.each(CHOOSERS)('puts lasting gains first, by %s, for newcomers too', (chooseBy) => {
    const newcomers = mix(30, [0.35, 0.35, 0.73, 0.73], [0.06, 0.84, 0.32, 0.85], DEAF);
    for (const people of [world, newcomers]) {
      const [fickle, steady, deaf] = valuesOf(ddlpo, people, practised, { chooseBy }).values;
      expect(steady).toBeGreaterThan(fickle);
      expect(fickle).toBeGreaterThan(deaf);
    }
    expect(practised.warnings).toEqual([]);
  });

  it('learns a price that nearly minimises the exact bound, and falls as the budget grows', () => {
    const { networks, lens } = skillFromPolicy(practised.policy);
    const states = world.states.map((_, person) => person % 2);
    const inputs = inputsOf(profilesOf(world.truth), [...states.keys()], states, lens);
    const acting = { networks, chooser: 'knapsack', costs: [0, 1] };
    const [tight, loose] = [3, 15].map((budget) => {
      const terms = { costs: [0, 1], discount, budget };
      const boundAt = (price) => {
        const q = qValues(world.truth, price, terms);
        const values = Array.from(states, (s, arm) =>
          Math.max(q[4 * arm + 2 * s], q[4 * arm + 2 * s + 1]),
        );
        return (price * budget) / (1 - discount) + sum(values);
      };
      const price = discount * lens.unit * priceFor(inputs, budget, acting);
      const { bound } = relax(world.truth, certainly(states, 2), terms);
      expect(boundAt(price) - bound).toBeLessThan(0.2 * (boundAt(0) - bound));
      return price;
    });
    expect(tight).toBeGreaterThan(loose + 0.1);
  });

  it('averages over the states of someone who was not seen', () => {
    const { values, byState } = valuesOf(ddlpo, world, practised, {}, { period: 2 });
    expect(values[1]).toBeCloseTo(0.95 * byState[2] + 0.05 * byState[3], 9);
  });

  it.each(CHOOSERS)('gives finite values by %s with no budget, or nobody eligible', (chooseBy) => {
    const nobody = new Uint8Array(60).fill(Standing.notActive);
    for (const more of [{ budget: 0 }, { standing: nobody }]) {
      const { values } = valuesOf(ddlpo, world, practised, { chooseBy }, more);
      expect(values.filter(Number.isFinite)).toHaveLength(60);
    }
  });

  it('gives each person the action that suits them', async () => {
    const byCall = [0.2, 0.2, 0.7, 0.7, 0.7, 0.7];
    const byVisit = [0.1, 0.1, 0.1, 0.1, 0.9, 0.9];
    const people = mix(30, byCall, byVisit, [...DEAF, 0.4, 0.6]);
    const learned = await practise(ddlpo, people, { epochs: 8 }, { budgetShare: 1 });
    for (const chooseBy of ['probability', 'knapsack']) {
      const { byAction } = valuesOf(ddlpo, people, learned, { chooseBy }, { budget: 30 });
      expect([...knapsack(byAction, [0, 1, 2], 30).subarray(0, 3)]).toEqual([1, 2, 0]);
    }
  });

  it('warns when training was too short to find the lasting gains', async () => {
    const { warnings } = await practise(ddlpo, world, { epochs: 1, learningRate: 0.0001 });
    expect(warnings).toEqual([expect.stringContaining('more epochs')]);
  });

  it('frees its memory when it is cancelled', async () => {
    const tf = await loadTensorFlow();
    const before = tf.memory().numTensors;
    const onProgress = () => {
      throw new Error('Cancelled');
    };
    await expect(practise(ddlpo, world, {}, { onProgress })).rejects.toThrow('Cancelled');
    expect(tf.memory().numTensors).toBe(before);
  });

  it('pays arms their exact advantage over resting for ever', () => {
    const { truth, states } = armman.world(5, new Random(1));
    const pay = gainOverResting(discretePopulation(truth, states), discount);
    // At this price nobody acts. The exact values count a reward one period later than the pay does.
    const q = qValues(truth, 100, { costs: [0, 1], discount });
    for (let slot = 0; slot < 15; slot++) {
      const [arm, level] = [Math.floor(slot / 3), (slot % 3) / 2];
      expect(pay(arm, level, 0)).toBeCloseTo(0, 9);
      expect(discount * pay(arm, level, 1)).toBeCloseTo(q[2 * slot + 1] + 100 - q[2 * slot], 8);
    }
  });
});

describe('PreFeRMAB', () => {
  it('gives the budget of empty places to those who opted in', () => {
    const { truth, states } = mix(3, FICKLE);
    const muster = {
      lens: { unit: 1, shape: UNSHAPED },
      costs: [0, 1],
      budgetShare: 0.25,
      random: new Random(1),
    };
    const [some, all] = [0.5, 1].map((optIn) =>
      drawTeams(discretePopulation(truth, states), { ...muster, optIn }),
    );
    expect(mean(some.map(({ size }) => size)) / all[0].size).toBeCloseTo(0.5, 1);
    expect(some[0].budget).toBe(all[0].budget);
  });

  it("fine-tunes the replaced model's policy, and says so if there is none", async () => {
    const { cohort } = madeUpProgram({ people: 100, weeks: 6, callShare: 0.3 });
    const plannerOptions = { epochs: 2, fineTuning: 1 };
    const settings = { budget: 10, method: 'hierarchical', planner: 'prefermab', plannerOptions };
    const first = await train(cohort, settings);
    const second = await train(cohort, { ...settings, seed: 1, rival: first });
    const stages = ({ report }) => report.curve.slice(-3).map(({ stage }) => stage);
    expect(stages(first)).toEqual(['pretraining', 'pretraining', 'fine-tuning']);
    expect(stages(second)).not.toContain('pretraining');
    expect(String(first.report.warnings)).toContain('no earlier prefermab policy');
    expect(String(second.report.warnings)).not.toContain('no earlier prefermab policy');

    const [before, after] = [first, second].map(({ policy }) => policy.weights['critic.weights0']);
    const moved = mean(after.map((weight, i) => Math.abs(weight - before[i])));
    expect(moved).toBeGreaterThan(0);
    expect(moved).toBeLessThan(0.05);
    expect(plan(cohort, second, settings).planner).toBe('prefermab');
  });

  it('stops calling those who have enough, under a reward that saturates', async () => {
    // Each keeps to one level of five, and a call lifts them for one period.
    const lifted = (rest, call) =>
      [rest, call].flatMap((to) => Array.from({ length: 25 }, (_, k) => Number(k % 5 === to)));
    const chances = Float64Array.from([...lifted(0, 1), ...lifted(2, 4)]);
    const world = { truth: { stateCount: 5, actionCount: 2, chances }, states: Int8Array.of(0, 2) };
    const favoured = async (reward) => {
      const given = { epochs: 6, states: 'continuous', reward };
      const { values } = valuesOf(prefermab, world, await practise(prefermab, world, given), given);
      return values.indexOf(Math.max(...values));
    };
    expect([await favoured('linear'), await favoured('saturating')]).toEqual([1, 0]);
  });

  it('foresees the mean of the continuous moves that it makes', () => {
    const profiles = profilesOf(mix(1, STEADY).truth);
    const population = continuousPopulation(profiles, [0], REWARDS.saturating);
    const random = new Random(2);
    const made = Array.from({ length: 20_000 }, () => population.move(0, 0.3, 1, random).reward);
    let foreseen = 0;
    population.foresee(
      0,
      0.3,
      1,
      (level, chance) => (foreseen += chance * REWARDS.saturating(level)),
    );
    expect(Math.abs(foreseen - mean(made))).toBeLessThan(0.01);
  });

  it.each(ESTIMATORS)(
    'shapes states by %s, so that a noisy reward is linear in them',
    (estimator) => {
      const random = new Random(3);
      const sightings = Array.from({ length: 500 }, () => random.uniform()).map((level) => ({
        level,
        reward: 5 + 3 * REWARDS.saturating(level) + 0.02 * random.normal(),
      }));
      const shape = fitShape(sightings, estimator);
      for (const level of [0.1, 0.25, 0.4, 0.7, 1]) {
        expect(Math.abs(between(shape, level) - REWARDS.saturating(level))).toBeLessThan(0.05);
      }
      expect(fitShape(sightings.slice(0, 1), estimator)).toEqual(UNSHAPED);
    },
  );
});

it.each([
  ['ddlpo', { chooseBy: 'whittle' }, /plans one action/],
  ['prefermab', { chooseBy: 'whittle' }, /plans one action/],
  ['prefermab', { reward: 'saturating' }, /set states to continuous/],
])('%s refuses %o, with the reason', (planner, plannerOptions, reason) => {
  const settings = { planner, plannerOptions, costs: [0, 1, 2] };
  expect(() => choosePlanner(settings, { budget: 5 })).toThrow(reason);
});
