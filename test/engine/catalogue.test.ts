import { beforeAll, describe, expect, it } from 'vitest';
import { costOf } from '../../src/engine/bandit/units.js';
import { LEARNERS, plannerNamed, PLANNERS } from '../../src/engine/catalogue.js';
import { subCohort } from '../../src/engine/cohort/cohort.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { lifts } from '../../src/engine/simulation/lift.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { loadModel, saveModel } from '../../src/engine/workflows/saved-model.js';
import { train } from '../../src/engine/workflows/train.js';
import { ACTIONS, programOfActions } from './several-actions.js';

const goal = { discount: 0.9, budgetShare: 0.1 };
const UNTIDY = { people: 120, weeks: 8, stateCount: 3, callShare: 0.2, gaps: 0.15, newcomers: 0.3 };
const untidy = madeUpProgram(UNTIDY);
const ample = madeUpProgram({ people: 1000, weeks: 12, callShare: 0.4, effect: 1.5, seed: 4 });
/** What was learned from `ample`, so that the learners that build on a model share one fit of it. */
const earlier = [];
const quick = (learner) =>
  'epochs' in learner.options ? { epochs: 3, hiddenLayers: 1, hiddenUnits: 8 } : {};

describe.each(LEARNERS.map((learner) => [learner.name, learner]))(
  'the learner %s',
  (method, learner) => {
    const { cohort, period } = untidy;
    const fit = () => train(cohort, { budget: 12, method, options: quick(learner), seed: 3 });
    const indicesOf = (some, at = period) =>
      trained.model.indices(some, everyoneAt(some, at), 0.9).indices;
    let trained;
    beforeAll(async () => void (trained = await fit()));

    it('gives the same bytes for the same seed', async () => {
      expect(Buffer.from(saveModel(await fit())).equals(saveModel(trained))).toBe(true);
    });

    it('plans the same list after being saved and loaded', () => {
      expect(plan(cohort, loadModel(saveModel(trained)), { budget: 12 })).toEqual(
        plan(cohort, trained, { budget: 12 }),
      );
    });

    it('scores a person the same whoever else is there', () => {
      expect(indicesOf(subCohort(cohort, Int32Array.of(50)))).toEqual(
        indicesOf(cohort).subarray(150, 153),
      );
    });

    it('uses nothing from after the moment that it is asked about', () => {
      const { history } = cohort;
      const random = new Random(1);
      const moment = period - 4;
      const state = history.state.map((old, row) =>
        history.period[row] > moment ? random.integer(3) : old,
      );
      const action = history.action.map((old, row) =>
        history.period[row] >= moment ? random.integer(2) : old,
      );
      expect(indicesOf({ ...cohort, history: { ...history, state, action } }, moment)).toEqual(
        indicesOf(cohort, moment),
      );
    });

    it('beats random calling on simulated truth, given enough calls to learn from', async () => {
      const fitted = await learner.learn({
        ...goal,
        cohort: ample.cohort,
        options: resolveOptions(learner),
        seed: 0,
        earlier,
      });
      earlier.push(fitted);
      const { model, curve } = fitted;
      const { indices } = model.indices(ample.cohort, everyoneAt(ample.cohort, ample.period), 0.9);
      const [learned, atRandom] = lifts(ample, [indices, indices.map(() => 0)], goal);
      expect(learned).toBeGreaterThan(atRandom + 0.2);
      expect(curve.every(({ trainingLoss }) => Number.isFinite(trainingLoss))).toBe(true);
    });
  },
);

/** The options that set how long a planner trains, each as low as it goes. */
const briefly = ({ options }) =>
  Object.fromEntries(
    Object.keys(options)
      .filter((name) => /epochs$|^(rounds|iterations)$/i.test(name))
      .map((name) => [name, Math.max(1, options[name].min)]),
  );

describe.each(PLANNERS.map(({ name }) => name))('the planner %s', (planner) => {
  const stateCount = Math.min(3, plannerNamed(planner).maxStates ?? 3);
  const cohort = {
    ...madeUpProgram({ ...UNTIDY, stateCount }).cohort,
    status: untidy.cohort.ids.map((_, i) => (i % 2 ? 'active' : 'bereaved')),
  };
  const plannerOptions = briefly(plannerNamed(planner));
  const settings = { budget: 15, planner, plannerOptions, explore: 0.2, seed: 1 };
  const fit = () => train(cohort, { ...settings, method: 'hierarchical' });
  let trained;
  beforeAll(async () => void (trained = await fit()));

  it('plans the same list after being trained again, saved and loaded', async () => {
    expect(plan(cohort, loadModel(saveModel(await fit())), settings)).toEqual(
      plan(cohort, trained, settings),
    );
  });

  it('spends the budget on different, active people, and repeats for a seed', () => {
    const list = plan(cohort, trained, settings);
    expect(list.planner).toBe(planner);
    expect(new Set(list.listed.filter((person) => person % 2 === 1)).size).toBe(15);
    expect(list.entries).toHaveLength(15);
    expect(sum(list.propensity)).toBeCloseTo(15, 9);
    expect(list.indices.filter(Number.isFinite)).toHaveLength(120 * stateCount);
    expect(plan(cohort, trained, settings)).toEqual(list);
    expect(plan(cohort, trained, { ...settings, seed: 2 }).listed).not.toEqual(list.listed);
  });

  it('lists nobody in a skipped period, and someone before there is a model', () => {
    expect(plan(cohort, trained, { ...settings, budget: 0 }).entries).toEqual([]);
    expect(plan(cohort, undefined, settings).entries).toHaveLength(15);
  });

  it('keeps to the budget with several actions, or else refuses them', async () => {
    const several = programOfActions(40, 5).cohort;
    const asked = { ...settings, ...ACTIONS, budget: 7, method: 'hierarchical' };
    if (!plannerNamed(planner).severalActions) {
      return expect(train(several, asked)).rejects.toThrow('it plans one action');
    }
    const own = await train(several, asked);
    const list = plan(several, loadModel(saveModel(own)), asked);
    expect(list).toEqual(plan(several, own, asked));
    expect(list.planner).toBe(planner);
    expect(list.entries).not.toEqual([]);
    expect(costOf(list.actions, ACTIONS.costs)).toBeLessThanOrEqual(7);
  });
});

describe('DF-Whittle', () => {
  it.each(['one-step', 'cwpdis'])(
    'raises its %s estimate by that gradient alone',
    async (estimator) => {
      const { cohort } = madeUpProgram({ people: 400, callShare: 0.3, calling: 'targeted' });
      const learner = LEARNERS.find(({ name }) => name === 'df-whittle');
      const given = {
        estimator,
        likelihoodWeight: 0,
        shrinkage: 0,
        validation: 0,
        learningRate: 0.01,
        epochs: 20,
      };
      const { curve } = await learner.learn({
        ...goal,
        cohort,
        options: resolveOptions(learner, given),
        seed: 0,
      });
      const losses = curve
        .filter(({ stage }) => stage === 'df-whittle')
        .map(({ trainingLoss }) => trainingLoss);
      expect(losses.at(-1)).toBeLessThan(losses[0] - 0.005);
    },
  );
});
