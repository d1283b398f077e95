import { clusteredInterval, withInterval } from '../numeric/intervals.js';
import { dot } from '../numeric/linear.js';
import { effectiveSize, sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Outlook } from './forecast.js';
import { sumByCluster } from './log.js';
import type { Log } from './log.js';

/** For each row of a log, an unbiased and very noisy measure of what a call would add. */
export interface Effects {
  /** ψ = m1 − m0 + a(y − m1)/e − (1 − a)(y − m0)/(1 − e) */
  readonly values: Float64Array;
  /** The variance of ψ that the outcome model expects. */
  readonly variances: Float64Array;
}

/** `outlook` covers all of the cohort's transitions, and should come from held-out predictions. */
export function callEffects(log: Log, { seen, means, variances }: Outlook): Effects {
  const values = log.propensity.map((e, i) => {
    const at = log.position[i];
    const correction = log.action[i]
      ? (seen[at] - means[1][at]) / e
      : -(seen[at] - means[0][at]) / (1 - e);
    return means[1][at] - means[0][at] + correction;
  });
  return {
    values,
    variances: log.propensity.map(
      (e, i) => variances[1][log.position[i]] / e + variances[0][log.position[i]] / (1 - e),
    ),
  };
}

/**
 * The mean effect under `weights`, less that under `against` if given, with clustered
 * errors. The log needs two clusters or more, and each set of weights a sum above 0.
 *
 * Where calls are rare, a sample can miss the few large values of ψ and look far too precise. So the
 * error is never taken to be less than the one that the outcome model expects.
 */
export function meanEffect(
  log: Pick<Log, 'person' | 'clusters'>,
  effects: Effects,
  weights: Float64Array,
  { against, among }: { against?: Float64Array; among?: number } = {},
): Estimate {
  const net = new Float64Array(weights.length);
  const shares = new Float64Array(weights.length);
  const add = (sign: number, some: Float64Array): void => {
    const total = sum(some);
    const centre = dot(some, effects.values) / total;
    for (let i = 0; i < net.length; i++) {
      net[i] += (sign * some[i]) / total;
      shares[i] += (sign * some[i] * (effects.values[i] - centre)) / total;
    }
  };
  add(1, weights);
  if (against) add(-1, against);

  const byCluster = sumByCluster(log, shares);
  const { estimate, standardError } = clusteredInterval(dot(net, effects.values), byCluster);
  const expected = Math.sqrt(
    dot(
      net.map((weight) => weight * weight),
      effects.variances,
    ),
  );
  if (!log.clusters) {
    return withInterval(estimate, Math.max(standardError, expected), byCluster.length - 1, among);
  }
  // Few clusters may be unequal, and the outcome model has fitted two means to those very ones.
  const count = effectiveSize(sumByCluster(log, net.map(Math.abs)));
  const error = standardError * Math.sqrt(count / Math.max(1, count - 2));
  // As in a trial of clusters, the degrees of freedom are those of one side.
  const freedom = Math.max(1, count / 2 - 1);
  return withInterval(estimate, Math.max(error, expected), freedom, among);
}
