import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import type { Estimate } from './statistics.js';

const ERROR_RATE = 0.05;

/**
 * A 95% interval from Student's t. With `among` above 1, it is widened (Bonferroni) so that so many
 * intervals all hold together 95% of the time.
 */
export function withInterval(
  estimate: number,
  standardError: number,
  degreesOfFreedom: number,
  among = 1,
): Estimate {
  const margin = standardError * tQuantile(1 - ERROR_RATE / (2 * among), degreesOfFreedom);
  return { estimate, standardError, low: estimate - margin, high: estimate + margin };
}

/**
 * The interval of an estimate whose error is the sum of independent `shares`, one per cluster and
 * centred on 0. There must be two clusters or more.
 */
export function clusteredInterval(
  estimate: number,
  shares: ArrayLike<number>,
  among = 1,
): Estimate {
  const clusters = shares.length;
  let squares = 0;
  for (let i = 0; i < clusters; i++) squares += shares[i] ** 2;
  const standardError = Math.sqrt((squares * clusters) / (clusters - 1));
  return withInterval(estimate, standardError, clusters - 1, among);
}
