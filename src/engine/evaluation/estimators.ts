import type { Arms } from '../bandit/arms.js';
import type { Goal } from '../contracts/learner.js';
import { clusteredInterval, withInterval } from '../numeric/intervals.js';
import { mean, standardDeviation, sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import { expectedEngagement } from '../simulation/expected-engagement.js';
import { meanEffect } from './doubly-robust.js';
import type { Effects } from './doubly-robust.js';
import { ImportanceEstimate } from './importance.js';
import { sumByCluster } from './log.js';
import type { Log } from './log.js';
import { sampleOf } from './samples.js';

/** Periods over which CWPDIS and simulation follow a policy. Longer, hardly any logged path agrees. */
export const HORIZON = 4;

/** One fold's held-out people at their latest moment. */
export interface World {
  /** The outcome model's transitions. */
  readonly arms: Arms;
  readonly states: Int8Array;
  /** The policy's indices, shape [arm][state]. */
  readonly indices: Float64Array;
}

/** A policy, and the held-out evidence by which to judge it. */
export interface Case extends Goal {
  readonly log: Log;
  /** Next-period effects. */
  readonly effects: Effects;
  /** The policy's chance of a call at each row of the log. */
  readonly chances: Float64Array;
  readonly worlds: () => readonly World[];
  /** How many intervals must hold together. */
  readonly among?: number;
}

/** Extra engaged periods per call, over calling at random with the same budget. */
export interface Gain extends Estimate {
  /** How many equally weighted calls would be as informative as those behind the estimate. */
  readonly effectiveSampleSize: number;
}

export interface Estimator {
  readonly name: string;
  /** The periods over which the gain is counted. */
  readonly horizon: number;
  gain(judged: Case): Gain;
}

/** Kish's (Σw)²/Σw², over the rows with a call. */
function effectiveCalls({ action }: Log, weights: Float64Array): number {
  const called = weights.filter((_, i) => action[i] === 1);
  const squares = sum(called.map((weight) => weight * weight));
  return squares > 0 ? sum(called) ** 2 / squares : 0;
}

const atRandom = ({ chances, budgetShare }: Pick<Case, 'chances' | 'budgetShare'>): Float64Array =>
  new Float64Array(chances.length).fill(budgetShare);

export const doublyRobust = {
  name: 'doubly-robust',
  horizon: 1,
  gain(judged: Omit<Case, 'worlds'>): Gain {
    const { log, effects, chances, among } = judged;
    const weights = chances.map((chance, i) => chance / log.propensity[i]);
    return {
      ...meanEffect(log, effects, chances, { against: atRandom(judged), among }),
      effectiveSampleSize: effectiveCalls(log, weights),
    };
  },
} satisfies Estimator;

function importanceSampling(name: string, horizon: number): Estimator {
  return {
    name,
    horizon,
    gain(judged) {
      const { log, chances, budgetShare, discount, among } = judged;
      const sample = sampleOf(log, horizon, discount);
      const [policy, random] = [new ImportanceEstimate(sample), new ImportanceEstimate(sample)];
      const estimate = (policy.value(chances) - random.value(atRandom(judged))) / budgetShare;
      // By the delta method, a row's share of the error is its ρ times the value's slope in ρ.
      const shareOf = (one: ImportanceEstimate, i: number): number =>
        one.weights[i] * one.slopeInWeight(i);
      const shares = chances.map((_, i) => (shareOf(policy, i) - shareOf(random, i)) / budgetShare);
      return {
        ...clusteredInterval(estimate, sumByCluster(log, shares), among),
        effectiveSampleSize: effectiveCalls(log, policy.weights),
      };
    },
  };
}

export function simulatedGain(
  { arms, states, indices }: World,
  { discount, budgetShare }: Goal,
): number {
  const run = { states, budget: budgetShare * states.length, periods: HORIZON, discount };
  const calls = run.budget * sum(Array.from({ length: HORIZON }, (_, step) => discount ** step));
  const tied = new Float64Array(indices.length);
  return (
    (sum(expectedEngagement(arms, indices, run)) - sum(expectedEngagement(arms, tied, run))) / calls
  );
}

/**
 * Runs the policy on the outcome model. The interval is a jackknife over the folds' models, so it
 * shows how much the fit varies, and nothing of how wrong the model may be.
 */
const simulation: Estimator = {
  name: 'simulation',
  horizon: HORIZON,
  gain(judged) {
    const gains = judged.worlds().map((world) => simulatedGain(world, judged));
    const folds = gains.length;
    const standardError = (standardDeviation(gains) * (folds - 1)) / Math.sqrt(folds);
    return {
      ...withInterval(mean(gains), standardError, folds - 1, judged.among),
      effectiveSampleSize: sum(judged.log.action),
    };
  },
};

/** Claims rest on the first alone. The others are cross-checks. */
export const ESTIMATORS: readonly Estimator[] = [
  doublyRobust,
  importanceSampling('one-step', 1),
  importanceSampling('cwpdis', HORIZON),
  simulation,
];
