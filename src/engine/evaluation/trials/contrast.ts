import { meanInterval, withInterval } from '../../numeric/intervals.js';
import { effectiveSize, mean, sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';

/** One arm's mean less another's. */
export interface Contrast {
  readonly estimate: number;
  readonly standardError: number;
  readonly degreesOfFreedom: number;
}

export const valuesOf = (people: Int32Array, valueOf: (person: number) => number): Float64Array =>
  new Float64Array(people.length).map((_, k) => valueOf(people[k]));

/**
 * A mean with Bell and McCaffrey's (2002) variance, which allows for few and unequal clusters:
 * Σ over clusters of (sum of residuals)² / (n(n − size)).
 */
function clusteredMean(people: Int32Array, values: Float64Array, clusters: Int32Array): Contrast {
  const estimate = mean(values);
  const totals = new Map<number, { size: number; residual: number }>();
  people.forEach((person, k) => {
    const { size = 0, residual = 0 } = totals.get(clusters[person]) ?? {};
    totals.set(clusters[person], { size: size + 1, residual: residual + values[k] - estimate });
  });
  const [all, count] = [[...totals.values()], people.length];
  const variance = sum(all.map(({ size, residual }) => residual ** 2 / (count * (count - size))));
  const degreesOfFreedom = effectiveSize(all.map(({ size }) => size)) - 1;
  return { estimate, standardError: Math.sqrt(variance), degreesOfFreedom };
}

/** `clusters` gives each person's, where arms were assigned to whole groups. */
export function contrast(
  arm: Int32Array,
  control: Int32Array,
  valueOf: (person: number) => number,
  clusters?: Int32Array,
): Contrast {
  const [own, base] = [arm, control].map((people) => {
    const values = valuesOf(people, valueOf);
    return clusters
      ? clusteredMean(people, values, clusters)
      : { ...meanInterval(values), degreesOfFreedom: people.length - 1 };
  });
  return {
    estimate: own.estimate - base.estimate,
    standardError: Math.hypot(own.standardError, base.standardError),
    degreesOfFreedom: Math.min(own.degreesOfFreedom, base.degreesOfFreedom),
  };
}

export function intervalOf(
  { estimate, standardError, degreesOfFreedom }: Contrast,
  among = 1,
): Estimate {
  return withInterval(estimate, standardError, degreesOfFreedom, among);
}
