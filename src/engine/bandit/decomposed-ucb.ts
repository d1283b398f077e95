/**
 * Decomposed GP-UCB (Wang 2023, chapter 7). The objective over a finite set of candidates is a known
 * weighted sum of independent parts, each of which is observed, and modelled, on its own.
 */

/** What is believed of a function at each candidate. */
export interface Belief {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
}

const FAILURE_RATE = 0.05;
/** The β of the proof explores far too long, so the chapter's experiments divide it by this. */
const BOLDNESS = 5;

/** μ = Σ g μ and v = Σ g² v. */
export function weightedSum(parts: readonly Belief[], weights: ArrayLike<number>): Belief {
  const mean = new Float64Array(parts[0].mean.length);
  const variance = new Float64Array(mean.length);
  parts.forEach((part, j) => {
    for (let x = 0; x < mean.length; x++) {
      mean[x] += weights[j] * part.mean[x];
      variance[x] += weights[j] ** 2 * part.variance[x];
    }
  });
  return { mean, variance };
}

/** The candidate with the highest μ + √(βv), where β = 2 ln(|X| t² π² / 6δ). Rounds count from 1. */
export function mostPromising({ mean, variance }: Belief, round: number): number {
  const beta = 2 * Math.log((mean.length * (round * Math.PI) ** 2) / (6 * FAILURE_RATE));
  const bounds = mean.map((centre, x) => centre + Math.sqrt((beta / BOLDNESS) * variance[x]));
  return bounds.reduce((best, bound, x) => (bound > bounds[best] ? x : best), 0);
}
