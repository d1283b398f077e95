import { describe, expect, it } from 'vitest';
import { expectedReward } from '../../src/engine/bandit/arms.js';
import { subCohort } from '../../src/engine/cohort/cohort.js';
import { everyoneAt, transitionsOf } from '../../src/engine/cohort/transitions.js';
import { hierarchical } from '../../src/engine/learners/hierarchical.js';
import { fitReading } from '../../src/engine/learners/hierarchical/inputs.js';
import { nodesOf } from '../../src/engine/learners/hierarchical/latent.js';
import { layoutOf, SCORES } from '../../src/engine/learners/hierarchical/layout.js';
import { Likelihood } from '../../src/engine/learners/hierarchical/likelihood.js';
import { HierarchicalModel } from '../../src/engine/learners/hierarchical/model.js';
import { tally } from '../../src/engine/learners/hierarchical/tallies.js';
import { forecast } from '../../src/engine/evaluation/forecast.js';
import { drawParameters } from '../../src/engine/learners/hierarchical/uncertainty.js';
import { dot, factorise } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean, sigmoid, standardDeviation, sum } from '../../src/engine/numeric/statistics.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { expectSlope, normals } from './oracles.js';

const learn = async (cohort) =>
  (await hierarchical.learn({ cohort, options: {}, seed: 0, discount: 0.9, budgetShare: 0.05 }))
    .model;

const effects = (arms, count) =>
  Array.from(
    { length: count },
    (_, arm) => expectedReward(arms, arm, 1, 0) - expectedReward(arms, arm, 0, 0),
  );

describe.each([
  [2, 1],
  [2, 3],
  [4, 3],
])('the likelihood, with %i states and %i types,', (stateCount, types) => {
  const random = new Random(stateCount, types);
  const { cohort } = madeUpProgram({
    people: 30,
    stateCount,
    callShare: 0.3,
    gaps: 0.1,
    newcomers: 0.5,
    features: false,
  });
  const transitions = transitionsOf(cohort);
  const reading = fitReading(cohort, transitions);
  const structure = { types, traitNodes: 5 };
  const layout = layoutOf(structure, stateCount);
  const likelihood = new Likelihood(tally(cohort, transitions, reading), layout);
  const shared = normals(layout.size, random).map((x) => 0.2 * x);
  const scores = Array.from({ length: SCORES }, () => new Float64Array(30));

  it('has the gradient that finite differences give', () => {
    likelihood.evaluate(shared, scores);
    const gradient = shared.map((_, k) =>
      sum(likelihood.gradients.filter((_, slot) => slot % layout.size === k)),
    );
    expectSlope(
      (x) => likelihood.evaluate(x, scores),
      shared,
      gradient,
      normals(layout.size, random),
    );
  });

  it("is the product of the model's own one-step predictions", () => {
    const component = { structure, share: 1, shared, weights: new Float64Array(0) };
    const model = new HierarchicalModel({ stateCount, reading, terms: [] }, [component]);
    expect(-sum(forecast(model, cohort, 0.9).logLoss)).toBeCloseTo(
      likelihood.evaluate(shared, scores),
      4,
    );
  });
});

describe('the hierarchical model', () => {
  it('integrates over the trait as a fine grid does', () => {
    const { covariates, share, width } = nodesOf({ types: 1, traitNodes: 11 });
    const nodes = covariates.filter((_, slot) => slot % width === 0);
    const chanceOfHistory = (z) => sigmoid(z) ** 9 * sigmoid(-z) ** 4;
    const fine = Array.from({ length: 1601 }, (_, k) => k / 100 - 8).map(
      (z) => (chanceOfHistory(z) * Math.exp((-z * z) / 2)) / (100 * Math.sqrt(2 * Math.PI)),
    );
    expect(dot(share, nodes.map(chanceOfHistory)) / sum(fine)).toBeCloseTo(1, 2);
  });

  it('recovers the effect of a call although staff called those who listen least', async () => {
    const { cohort, truth, period } = madeUpProgram({
      people: 3000,
      calling: 'targeted',
      callShare: 0.1,
    });
    const arms = (await learn(cohort)).transitions(cohort, everyoneAt(cohort, period));
    expect(Math.abs(mean(effects(arms, 3000)) - mean(effects(truth, 3000)))).toBeLessThan(0.025);
  });

  it('tells people apart by their own past, with no features and no retraining', async () => {
    const { cohort, truth, period } = madeUpProgram({ people: 1500, features: false });
    const model = await learn(
      subCohort(
        cohort,
        Int32Array.from({ length: 750 }, (_, i) => i),
      ),
    );
    const errorAt = (moment) => {
      const arms = model.transitions(cohort, everyoneAt(cohort, moment));
      const miss = (arm) => expectedReward(arms, arm, 0, 0) - expectedReward(truth, arm, 0, 0);
      return mean(Array.from({ length: 750 }, (_, i) => miss(750 + i) ** 2));
    };
    const [asNewcomers, early, late] = [period - 14, period - 10, period].map(errorAt);
    expect(early).toBeLessThan(asNewcomers);
    expect(late).toBeLessThan(early);
    expect(late).toBeLessThan(asNewcomers / 2);
  });

  it('survives a history so long that its likelihood would underflow', async () => {
    const { cohort, period } = madeUpProgram({ people: 5, weeks: 3000, callShare: 0.3 });
    const { indices } = (await learn(cohort)).indices(cohort, everyoneAt(cohort, period), 0.9);
    expect(indices.every(Number.isFinite)).toBe(true);
  });
});

describe('a draw from the hierarchical model', () => {
  it('has the inverse of the curvature as its covariance', () => {
    const curvature = Float64Array.of(2, 1, 1, 3);
    factorise(curvature, 2);
    const peak = { shared: new Float64Array(2), weights: new Float64Array(1) };
    const uncertainty = { curvature, spreads: Float64Array.of(0.5) };
    const random = new Random(1);
    const draws = Array.from({ length: 20_000 }, () =>
      drawParameters({ ...peak, uncertainty }, random),
    );
    const moment = (i, k) => mean(draws.map(({ shared }) => shared[i] * shared[k]));
    expect(Math.abs(moment(0, 0) - 3 / 5)).toBeLessThan(0.02);
    expect(Math.abs(moment(0, 1) + 1 / 5)).toBeLessThan(0.02);
    expect(Math.abs(moment(1, 1) - 2 / 5)).toBeLessThan(0.02);
    expect(standardDeviation(draws.map(({ weights }) => weights[0]))).toBeCloseTo(0.5, 1);
  });

  it.each([0.02, 0.3])(
    "is as unsure of a call's mean effect as calling %f of people leaves it",
    async (callShare) => {
      const { cohort, period } = madeUpProgram({ people: 600, callShare });
      const model = HierarchicalModel.restore((await learn(cohort)).parts());
      const now = everyoneAt(cohort, period);
      const random = new Random(2);
      const draws = Array.from({ length: 40 }, () =>
        mean(effects(model.draw(cohort, now, random), 600)),
      );
      const { from, action } = transitionsOf(cohort);
      const binomialError = Math.sqrt(0.2 / sum(action.filter((_, i) => from[i] === 0)));
      expect(standardDeviation(draws) / binomialError).toBeGreaterThan(0.6);
      expect(standardDeviation(draws) / binomialError).toBeLessThan(2);
      expect(
        Math.abs(mean(draws) - mean(effects(model.transitions(cohort, now), 600))),
      ).toBeLessThan(binomialError);
    },
  );
});
