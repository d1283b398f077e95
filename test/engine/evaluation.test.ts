import { describe, expect, it } from 'vitest';
import { expectedReward, pickArms } from '../../src/engine/bandit/arms.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import { transitionsOf } from '../../src/engine/cohort/transitions.js';
import { callEffects, meanEffect } from '../../src/engine/evaluation/doubly-robust.js';
import { ESTIMATORS, simulatedGain } from '../../src/engine/evaluation/estimators.js';
import { forecast } from '../../src/engine/evaluation/forecast.js';
import { listingChances, logOf } from '../../src/engine/evaluation/log.js';
import { withPropensities } from '../../src/engine/evaluation/propensities.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { mean, standardDeviation, sum } from '../../src/engine/numeric/statistics.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { cohortOf } from './cohorts.js';

const goal = { discount: 0.9, budgetShare: 0.3 };

/** A model that knows the truth. Made-up ids end in the person's number. */
function oracle({ truth }) {
  const transitions = ({ ids }, { person }) =>
    pickArms(
      truth,
      person.map((who) => Number(ids[who].slice(1)) - 1),
    );
  return {
    transitions,
    indices: (cohort, moments, discount) =>
      whittleIndices(transitions(cohort, moments), { discount }),
  };
}

const trueEffects = ({ truth }, log) =>
  log.reward.map(
    (_, i) =>
      expectedReward(truth, log.person[i], 1, log.from[i]) -
      expectedReward(truth, log.person[i], 0, log.from[i]),
  );

/** An outcome model that is plainly wrong: a half, whatever happens. */
function blind(outlook) {
  const constant = (value) => [0, 1].map(() => outlook.seen.map(() => value));
  return { ...outlook, means: constant(0.5), variances: constant(0.25) };
}

describe('estimators of a gain', () => {
  const trials = Array.from({ length: 40 }, (_, seed) => {
    const program = madeUpProgram({ people: 1500, weeks: 5, callShare: 0.4, effect: 2, seed });
    const { cohort, truth } = program;
    const log = logOf(cohort);
    const known = forecast(oracle(program), cohort, goal.discount);
    const chances = listingChances(log, known.score, goal.budgetShare, new Uint8Array(1500));
    const states = log.from.filter((_, i) => i % 4 === 0);
    const world = { arms: truth, states, indices: whittleIndices(truth, goal).indices };
    const effects = trueEffects(program, log);
    return {
      judged: {
        ...goal,
        log,
        chances,
        effects: callEffects(log, blind(known.next)),
        worlds: () => [world, world],
      },
      truthAt: {
        1: dot(chances, effects) / sum(chances) - mean(effects),
        4: simulatedGain(world, goal),
      },
    };
  });

  // CWPDIS is judged against the simulator, and so each vouches for the other.
  it.each(ESTIMATORS.slice(0, 3).map((one) => [one.name, one]))(
    '%s is unbiased, with the error that it states',
    (_, estimator) => {
      const gains = trials.map(({ judged }) => estimator.gain(judged));
      const errors = gains.map(
        ({ estimate }, k) => estimate - trials[k].truthAt[estimator.horizon],
      );
      const spread = standardDeviation(errors);
      expect(Math.abs(mean(errors))).toBeLessThan((3 * spread) / Math.sqrt(trials.length));
      expect(mean(gains.map(({ standardError }) => standardError)) / spread).toBeGreaterThan(0.75);
      expect(mean(gains.map(({ standardError }) => standardError)) / spread).toBeLessThan(1.4);
    },
  );

  it('count, as the effective sample, the logged calls that the policy would have made', () => {
    const { judged } = trials[0];
    expect(ESTIMATORS[0].gain(judged).effectiveSampleSize).toBeCloseTo(
      dot(judged.chances, judged.log.action),
      6,
    );
  });

  it('do not look precise when none of the listed happened to be called', () => {
    const { log, effects } = trials[0].judged;
    const uncalled = log.reward.map(
      (reward, i) => +(i < 400 && log.action[i] === 0 && reward === 0),
    );
    expect(meanEffect(log, effects, uncalled).standardError).toBeGreaterThan(0.05);
  });
});

describe('a log', () => {
  it('leaves out rows that could have gone only one way', () => {
    const cohort = cohortOf({ a: '0 1! 0 1 1' });
    cohort.history.propensity.set([0, 1, 0.5, 0.1]);
    expect([...logOf(cohort).period]).toEqual([2, 3]);
  });

  it('shares a budget among ties', () => {
    const cohort = cohortOf({ a: '0 0', b: '0 0', c: '0 0', d: '0 0' });
    cohort.history.propensity.fill(0.5);
    expect([...listingChances(logOf(cohort), [3, 1, 1, 0], 0.5, new Uint8Array(4))]).toEqual([
      1, 0.5, 0.5, 0,
    ]);
  });
});

describe('estimated propensities', () => {
  it('undo the bias of calling those who listen least', () => {
    const program = madeUpProgram({ people: 6000, calling: 'targeted', callShare: 0.15, seed: 2 });
    const cohort = withPropensities(program.cohort);
    const log = logOf(cohort);
    const truth = mean(trueEffects(program, log));
    const meanReward = (action) => mean(log.reward.filter((_, i) => log.action[i] === action));
    const outlook = blind(forecast(oracle(program), cohort, 0.9).next);
    const { low, high } = meanEffect(
      log,
      callEffects(log, outlook),
      log.reward.map(() => 1),
    );

    expect(log.row.length).toBe(transitionsOf(cohort).row.length);
    expect(meanReward(1) - meanReward(0)).toBeLessThan(truth - 0.15);
    expect(low).toBeLessThan(truth);
    expect(high).toBeGreaterThan(truth);
  });

  it('never replace a logged one', () => {
    const { cohort } = madeUpProgram({ people: 200 });
    cohort.history.propensity.fill(NaN, 0, 1400);
    const filled = withPropensities(cohort);
    expect(logOf(filled).row.filter((row) => row < 1400)).toHaveLength(1300);
    expect(filled.history.propensity.subarray(1400)).toEqual(
      cohort.history.propensity.subarray(1400),
    );
  });
});
