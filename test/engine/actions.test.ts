import { beforeAll, describe, expect, it } from 'vitest';
import { costOf } from '../../src/engine/bandit/units.js';
import { againstNothing } from '../../src/engine/cohort/actions.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean } from '../../src/engine/numeric/statistics.js';
import { selectActions } from '../../src/engine/selection/action-selector.js';
import { Standing } from '../../src/engine/selection/eligibility.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { loadModel, saveModel } from '../../src/engine/workflows/saved-model.js';
import { train } from '../../src/engine/workflows/train.js';
import { ACTIONS, EFFECTS, programOfActions } from './several-actions.js';

describe('the selector of several actions', () => {
  const { costs } = ACTIONS;
  const PEOPLE = 14;
  const values = new Random(1);
  // The planner never wants a visit, so only exploration can try one.
  const byAction = new Float64Array(4 * PEOPLE).map(
    (_, k) => [0, 1, 0.22, -1][k % 4] * values.uniform(),
  );
  const standing = new Uint8Array(PEOPLE).fill(Standing.coolingDown, 12);
  const usual = { byAction, standing, costs, budget: 5, explore: 0.3, seed: 0, period: 1 };
  const quotas = { group: Int32Array.from(standing, (_, person) => person % 2), budgets: [4, 2] };

  it.each([
    ['exploration', {}],
    ['a share too small to buy a visit', { explore: 0.1 }],
    ['a lottery', { lottery: true }],
    ['quotas and a promise', { budget: quotas, promised: [12] }],
  ])('gives each action as often as its propensity says, under %s', (_, change) => {
    const DRAWS = 1200;
    const draw = { ...usual, ...change };
    const counts = costs.map(() => new Float64Array(PEOPLE));
    const { propensity, otherPropensities } = selectActions(draw);
    for (let seed = 0; seed < DRAWS; seed++) {
      const { actions } = selectActions({ ...draw, seed });
      actions.forEach((action, person) => counts[action][person]++);
    }
    [propensity, ...otherPropensities].forEach((chances, k) => {
      expect(chances[0]).toBeGreaterThan(0);
      expect(chances[13]).toBe(0);
      chances.forEach((chance, person) => {
        const error = Math.sqrt((chance * (1 - chance)) / DRAWS);
        const gap = Math.abs(counts[k + 1][person] / DRAWS - chance);
        expect(gap).toBeLessThanOrEqual(4 * error + (error > 0 ? 1 / DRAWS : 0));
      });
    });
    expect(Math.min(...counts[0].subarray(0, 12))).toBeGreaterThan(0);
  });

  it('never spends more than any group has, whatever is promised or explored', () => {
    const random = new Random(2);
    for (let seed = 0; seed < 300; seed++) {
      const some = [0, 1, ...[0, 1].map(() => (1 + random.integer(400)) / 100)];
      const budgets = [random.integer(9), random.integer(4)];
      const { actions, listed } = selectActions({
        ...usual,
        seed,
        costs: some,
        byAction: byAction.map((_, k) => (k % 4) * random.normal()),
        budget: { ...quotas, budgets },
        explore: [0, 0.1, 0.5, 1][seed % 4],
        lottery: seed % 5 === 0,
        promised: [...random.sample(PEOPLE, random.integer(6))],
        promisedActions: new Map([[random.integer(PEOPLE), 3]]),
      });
      budgets.forEach((budget, group) => {
        const hundredths = Array.from(actions, (a, person) =>
          person % 2 === group ? some[a] : 0,
        ).reduce((total, cost) => total + Math.round(100 * cost), 0);
        expect(hundredths).toBeLessThanOrEqual(100 * budget);
      });
      expect(listed.toSorted((a, b) => a - b)).toEqual(
        [...actions.keys()].filter((p) => actions[p]),
      );
    }
  });

  it('keeps promises in order while they fit, and never gives a paused action', () => {
    const promises = { promised: [3, 12, 5], promisedActions: new Map([[3, 3]]), budget: 4 };
    expect(selectActions({ ...usual, ...promises })).toMatchObject({ listed: [3, 12], waiting: 1 });
    const paused = selectActions({ ...usual, pausedActions: [2], explore: 0.5 });
    expect(Math.max(...paused.otherPropensities[0])).toBe(0);
    expect(paused.actions).not.toContain(2);
  });
});

describe('a program of several actions', () => {
  const { cohort } = programOfActions(900, 10);
  const settings = { ...ACTIONS, budget: 150, method: 'hierarchical' };
  let trained;
  beforeAll(async () => void (trained = await train(cohort, settings)));

  it('compares an action with doing nothing, by its chance given one of the two', () => {
    const { history } = againstNothing(cohort, 3);
    const rows = [...history.action.keys()].filter((row) => history.action[row] >= 0);
    for (const state of [0, 1]) {
      const some = rows.filter((row) => history.state[row] === state);
      expect(mean(some.map((row) => history.action[row]))).toBeCloseTo(
        history.propensity[some[0]],
        1,
      );
    }
    const unlogged = { ...cohort, history: { ...cohort.history, otherPropensities: undefined } };
    expect(againstNothing(unlogged, 1).history.propensity[0]).toBeCloseTo(0.2 / 0.55, 1);
    expect(againstNothing(unlogged, 2).history.propensity[0]).toBeNaN();
  });

  it('learns whom each action helps', () => {
    const { chances } = trained.model.actionTransitions(cohort, everyoneAt(cohort, 10));
    EFFECTS.forEach((effects, reads) => {
      effects.forEach((effect, action) => {
        const gains = Array.from({ length: 450 }, (_, k) => {
          const at = 16 * (2 * k + reads) + 1;
          return chances[at + 4 * action] - chances[at];
        });
        expect(Math.abs(mean(gains) - effect)).toBeLessThan(0.08);
      });
    });
  });

  it('texts those who read, spends the budget, and plans the same after being saved', () => {
    const list = plan(cohort, trained, settings);
    expect(list.planner).toBe('lagrangian');
    expect(costOf(list.actions, ACTIONS.costs)).toBeGreaterThan(149.7);
    expect(costOf(list.actions, ACTIONS.costs)).toBeLessThanOrEqual(150);
    const readers = list.entries.filter(({ person }) => person % 2 === 1);
    expect(readers.filter(({ action }) => action === 2).length).toBeGreaterThan(430);
    expect(readers[0].reasonText).toMatch(/This should raise the chance of listening from/);
    expect(plan(cohort, loadModel(saveModel(trained)), settings)).toEqual(list);
  });

  it('plans calls alone from the same model, and explores an action that is newer than it', () => {
    expect(plan(cohort, trained, { budget: 20 }).entries.map(({ action }) => action)).toEqual(
      Array(20).fill(1),
    );
    const more = { ...settings, costs: [...ACTIONS.costs, 0.5] };
    expect(plan(cohort, trained, more).actions).not.toContain(4);
    const exploring = plan(cohort, trained, { ...more, explore: 0.1 });
    expect(exploring.actions).toContain(4);
    expect(exploring.warnings.join()).toContain('knows nothing of "action 4"');
  });

  it('starts with no history by trying every action, and lists nobody in a skipped period', async () => {
    const fresh = programOfActions(200, 1).cohort;
    const list = plan(fresh, await train(fresh, settings), { ...ACTIONS, budget: 40 });
    expect(list.planner).toBe('random');
    expect(new Set(list.actions)).toEqual(new Set([0, 1, 2, 3]));
    expect(costOf(list.actions, ACTIONS.costs)).toBe(40);
    expect(plan(cohort, trained, { ...ACTIONS, budget: 0, explore: 0.1 }).entries).toEqual([]);
  });

  it("audits each action, with intervals that hold the simulation's truth", async () => {
    const { actions, listedEffect } = await audit(cohort, ACTIONS);
    expect(actions.map(({ name }) => name)).toEqual(['call', 'SMS', 'Home visit']);
    expect(actions[0].effects[0].listedEffect).toEqual(listedEffect);
    for (const { action, effects } of actions) {
      const { estimate, standardError } = effects[0].averageEffect;
      const truth = (EFFECTS[0][action] + EFFECTS[1][action]) / 2;
      expect(Math.abs(estimate - truth)).toBeLessThan(3 * standardError);
      expect(standardError).toBeLessThan(0.04);
    }
  });

  it.each([
    [{ planner: 'whittle' }, 'it plans one action, and the program has 3'],
    [{ budget: 2 }, '"Home visit" costs 3, which is above the budget of 2'],
    [{ costs: [0, 1, 0.125] }, 'at most two decimals'],
    [{ costs: [0, 1, 0] }, 'Give a cost from 0.01'],
    [{ costs: [0, 2] }, '1 for a call'],
    [{ actionNames: ['SMS', 'sms'] }, 'Two actions are named'],
  ])('refuses %j', async (change, reason) => {
    await expect(train(cohort, { ...settings, ...change })).rejects.toThrow(reason);
  });
});
