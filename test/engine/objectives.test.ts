import { describe, expect, it } from 'vitest';
import { bestMixture } from '../../src/engine/bandit/policy-mixture.js';
import { policyReturns } from '../../src/engine/bandit/policy-returns.js';
import { softTopK } from '../../src/engine/bandit/soft-top-k.js';
import { ImportanceEstimate } from '../../src/engine/evaluation/importance.js';
import { armsFromOutputs, outputGradient } from '../../src/engine/learners/network/head.js';
import { decomposedLoss } from '../../src/engine/learners/objectives/decomposed.js';
import { plus } from '../../src/engine/learners/objectives/objective.js';
import {
  countTransitions,
  likelihoodLoss,
  squaredLoss,
} from '../../src/engine/learners/objectives/prediction.js';
import { rollOut } from '../../src/engine/learners/objectives/rollouts.js';
import { simulatedLoss } from '../../src/engine/learners/objectives/simulated.js';
import { policyLoss, standardIndices } from '../../src/engine/learners/objectives/soft-policy.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { randomArms } from '../../src/engine/simulation/random-arms.js';
import { armOf, expectSlope, normals, policyValue, rowDirection } from './oracles.js';

const COUNT = 8;
const goal = { discount: 0.9, budgetShare: 0.25, temperature: 0.7 };

function logged(truth, random, trajectories = 6) {
  const policy = () => new Float64Array(COUNT).fill(0.3);
  return rollOut(truth, { ...goal, trajectories, periods: 4, policy }, random);
}

const OBJECTIVES = {
  likelihood(truth, random) {
    const log = logged(truth, random);
    return likelihoodLoss(countTransitions(log, log.arm, COUNT, truth.stateCount));
  },
  squared: (truth) => squaredLoss(truth),
  cwpdis(truth, random) {
    const log = logged(truth, random);
    return policyLoss(log, new ImportanceEstimate(log), goal);
  },
  'one-step, with a second loss'(truth, random) {
    const log = logged(truth, random, 1);
    const sample = {
      ...log,
      previous: log.previous.map(() => -1),
      group: log.arm,
      groupWeights: normals(COUNT, random),
    };
    return plus(policyLoss(log, new ImportanceEstimate(sample), goal), 0.1, squaredLoss(truth));
  },
  'decomposed, entropy': (truth) =>
    decomposedLoss(truth, { ...goal, regulariser: 'entropy', smoothing: 0.3 }),
  'decomposed, L2': (truth) => decomposedLoss(truth, { ...goal, regulariser: 'l2', smoothing: 1 }),
  'decomposed, slack budget': (truth) =>
    decomposedLoss(truth, { ...goal, budgetShare: 1, regulariser: 'entropy', smoothing: 0.3 }),
};

describe.each(Object.keys(OBJECTIVES))('the %s loss', (name) => {
  it.each([2, 3, 5])("has the right gradient in a network's outputs, at %i states", (size) => {
    for (let seed = 0; seed < 5; seed++) {
      const random = new Random(name, size, seed);
      const truth = randomArms(COUNT, size, random);
      const objective = OBJECTIVES[name](truth, random);
      const [outputs, anchor, direction] = [1, 2, 3].map(() =>
        normals(truth.transitions.length, random),
      );
      const armsAt = (x) => armsFromOutputs(x, size, anchor);
      const gradient = outputGradient(armsAt(outputs), objective(armsAt(outputs)).gradient());
      expectSlope((x) => objective(armsAt(x)).value, outputs, gradient, direction, 1e-5, 1e-3);
    }
  });
});

describe('the simulated loss', () => {
  it('estimates the exact return of the soft policy, and its gradient', () => {
    const random = new Random(1);
    const [truth, predicted] = [randomArms(3, 2, random), randomArms(3, 2, random)];
    const settings = { ...goal, budgetShare: 1 / 3, periods: 3, trajectories: 100_000 };
    const joint = Array.from({ length: 8 }, (_, code) => [code & 1, (code >> 1) & 1, code >> 2]);
    const exactLoss = (transitions) => {
      const { scores } = standardIndices({ stateCount: 2, transitions }, goal.discount);
      let mass = joint.map(() => 1 / 8);
      let total = 0;
      for (let period = 0; period < settings.periods; period++) {
        const ups = joint.map((states) => {
          const chances = softTopK(
            Float64Array.from(states, (s, arm) => scores[2 * arm + s]),
            1,
            goal.temperature,
          );
          return states.map((s, arm) =>
            dot(
              [1 - chances[arm], chances[arm]],
              armOf(truth, arm).map((p) => p[s][1]),
            ),
          );
        });
        const step = (up, next) => next.reduce((p, s, arm) => p * (s ? up[arm] : 1 - up[arm]), 1);
        mass = joint.map((next) =>
          dot(
            mass,
            ups.map((up) => step(up, next)),
          ),
        );
        total +=
          goal.discount ** period *
          dot(
            mass,
            joint.map(([a, b, c]) => (a + b + c) / 3),
          );
      }
      return -total;
    };
    const loss = simulatedLoss(truth, settings, () => random)(predicted);
    expect(loss.value).toBeCloseTo(exactLoss(predicted.transitions), 2);
    expectSlope(
      exactLoss,
      predicted.transitions,
      loss.gradient(),
      rowDirection(predicted, random),
      1e-5,
      0.15,
    );
  });
});

describe('policy returns', () => {
  it.each([2, 3, 5])('match iteration for every policy, at %i states', (size) => {
    const arms = randomArms(2, size, new Random(size));
    const { reward, calls, policyCount } = policyReturns(arms, 0.9);
    for (let code = 0; code < policyCount; code++) {
      const policy = Array.from({ length: size }, (_, state) => (code >> state) & 1);
      const valueOf = (payoff) => policyValue(armOf(arms, 1), policy, 0.9, payoff);
      expect(reward[policyCount + code]).toBeCloseTo(
        valueOf((state) => state / (size - 1)),
        10,
      );
      expect(calls[policyCount + code]).toBeCloseTo(
        valueOf((_, action) => action),
        10,
      );
    }
  });
});

describe.each(['entropy', 'l2'] as const)('the %s mixture', (regulariser) => {
  const target = policyReturns(randomArms(30, 3, new Random(5)), 0.9);

  it('nears the value of the linear program as the smoothing vanishes', () => {
    const allowance = 30;
    const dual = (price) =>
      Array.from({ length: 30 }, (_, arm) =>
        Math.max(
          ...target.reward
            .subarray(8 * arm, 8 * arm + 8)
            .map((g, j) => g - price * target.calls[8 * arm + j]),
        ),
      ).reduce((a, b) => a + b, price * allowance);
    const optimum = Math.min(...Array.from({ length: 2000 }, (_, k) => dual(k / 2000)));
    const { value } = bestMixture(target.reward, target, {
      allowance,
      regulariser,
      smoothing: 1e-3,
    });
    expect(value).toBeCloseTo(optimum, 1);
  });

  it('puts no price on calls that the allowance covers, wherever the search starts', () => {
    const settings = { allowance: 300, regulariser, smoothing: 0.1, start: 3 };
    expect(bestMixture(target.reward, target, settings).price).toBe(0);
  });
});
