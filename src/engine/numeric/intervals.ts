import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { mean, standardDeviation } from './statistics.js';
import type { Estimate } from './statistics.js';

export const ERROR_RATE = 0.05;
const NORMAL_QUANTILE = 1.959964;

export type Bounds = Pick<Estimate, 'low' | 'high'>;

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

/** For a posterior that is normal. */
export function normalInterval(estimate: number, standardError: number): Estimate {
  const margin = NORMAL_QUANTILE * standardError;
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

/** The mean of two or more independent values. */
export function meanInterval(values: ArrayLike<number>): Estimate {
  const standardError = standardDeviation(values) / Math.sqrt(values.length);
  return withInterval(mean(values), standardError, values.length - 1);
}

/** Wilson's interval for a share of `size` draws, which stays between 0 and 1. */
export function shareInterval(share: number, size: number): Estimate {
  const pull = NORMAL_QUANTILE ** 2 / size;
  const variance = (share * (1 - share)) / size;
  const centre = (share + pull / 2) / (1 + pull);
  const margin = (NORMAL_QUANTILE * Math.sqrt(variance + pull / (4 * size))) / (1 + pull);
  return {
    estimate: share,
    standardError: Math.sqrt(variance),
    low: Math.max(0, centre - margin),
    high: Math.min(1, centre + margin),
  };
}

/** The same figure in other units. `factor` must be above 0. */
export function scaled({ estimate, standardError, low, high }: Estimate, factor: number): Estimate {
  return {
    estimate: factor * estimate,
    standardError: factor * standardError,
    low: factor * low,
    high: factor * high,
  };
}

export function excludesZero({ low, high }: Bounds): boolean {
  return low > 0 || high < 0;
}

/** Two-sided, from Student's t. */
export function pValueOf(estimate: number, standardError: number, freedom: number): number {
  return 2 * tCdf(-Math.abs(estimate) / standardError, freedom);
}

/** For a figure that cannot lie beyond ±`limit`, the nearest that can. */
export function cutToRange<T extends Estimate>(figure: T, limit = 1): T {
  const cut = (value: number): number => Math.max(-limit, Math.min(limit, value));
  return {
    ...figure,
    estimate: cut(figure.estimate),
    low: cut(figure.low),
    high: cut(figure.high),
  };
}

/** The same, or null if the estimate is out of range or the interval as wide, and so says nothing. */
export function possible(figure: Estimate, limit = 1): Estimate | null {
  const { estimate, low, high } = figure;
  return Math.abs(estimate) <= limit && high - low < 2 * limit ? cutToRange(figure, limit) : null;
}
