import type { Factor } from '../cohort/encoding.js';
import { addScaled } from '../numeric/linear.js';
import type { Random } from '../numeric/random.js';
import { mean, standardDeviation } from '../numeric/statistics.js';

/** A random function of the features: one score per person, with mean 0 and variance 1. */
export type Formula = (factors: readonly Factor[], random: Random) => Float64Array;

function standardised(scores: Float64Array): Float64Array {
  const centre = mean(scores);
  const spread = standardDeviation(scores) || 1;
  return scores.map((score) => (score - centre) / spread);
}

function ofOneFeature({ width, slot, value }: Factor, random: Random): Float64Array {
  const weights = Array.from({ length: width }, () => random.normal());
  return standardised(Float64Array.from(value, (x, person) => x * weights[slot[person]]));
}

function sumOf(count: number, random: Random, term: (k: number) => Float64Array): Float64Array {
  const total = term(0);
  for (let k = 1; k < count; k++) addScaled(total, random.normal(), term(k));
  return standardised(total);
}

export const additive: Formula = (factors, random) =>
  sumOf(factors.length, random, (k) => ofOneFeature(factors[k], random));

/** Products of two features, some as smooth terms and some as rules such as "young and rural". */
export const interacting: Formula = (factors, random) =>
  sumOf(4, random, () => {
    const [a, b] = Array.from(random.sample(factors.length, 2), (k) =>
      ofOneFeature(factors[k], random),
    );
    const asRule = random.chance(0.5);
    return standardised(a.map((x, person) => (asRule ? +(x > 0 && b[person] > 0) : x * b[person])));
  });

/** A small random network. */
export const curved: Formula = (factors, random) =>
  sumOf(4, random, () => {
    const bias = random.normal();
    return additive(factors, random).map((x) => Math.tanh(1.5 * x + bias));
  });
