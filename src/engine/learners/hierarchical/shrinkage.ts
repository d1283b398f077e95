import { addScaled, dot } from '../../numeric/linear.js';
import { softmax } from '../../numeric/softmax.js';

/** Standard deviations of a weight, in log-odds. */
const SPREADS = [0.003, 0.04, 0.08, 0.16, 0.32, 0.64];
/**
 * The kinds of term, each as the shares of its weights that have each spread: all of one spread, or
 * mostly nothing with a few strong ones.
 */
const KINDS = [
  ...SPREADS.map((spread) => SPREADS.map((other) => (other === spread ? 1 : 0))),
  [0.8, 0, 0, 0.05, 0.1, 0.05],
];
const REFITS = 20;

/**
 * A prior for a family of terms that is learned from them, in the manner of Stephens's adaptive
 * shrinkage ("False discovery rates: a new deal", 2017). Where most terms are noise, nearly all the
 * mass moves to the narrowest kind; one that stands out is left much as the data have it.
 */
export class AdaptivePrior {
  private shares: Float64Array;
  /** For each term seen since the last refit, the relative likelihood of each kind. */
  private seen: Float64Array[] = [];

  /** `belief` holds pseudo-counts by kind: what is assumed where the data say little. */
  constructor(private readonly belief: readonly number[]) {
    this.shares = Float64Array.from(belief);
  }

  /**
   * For a term's weights, whose likelihoods are normal about `estimates` with precisions
   * `information`, each posterior mean as a share of the estimate.
   */
  shrinkage(estimates: Float64Array, information: Float64Array): Float64Array {
    const likelihoods = new Float64Array(KINDS.length);
    // Shape [weight][kind].
    const keptByKind = new Float64Array(estimates.length * KINDS.length);
    const bySpread = new Float64Array(SPREADS.length);
    const ratios = new Float64Array(SPREADS.length);

    for (let i = 0; i < estimates.length; i++) {
      const squared = estimates[i] * estimates[i] * information[i];
      for (let k = 0; k < SPREADS.length; k++) {
        ratios[k] = 1 + SPREADS[k] * SPREADS[k] * information[i];
        bySpread[k] = -(squared / ratios[k] + Math.log(ratios[k])) / 2;
      }
      softmax(bySpread);
      for (let kind = 0; kind < KINDS.length; kind++) {
        let total = 0;
        let kept = 0;
        for (let k = 0; k < SPREADS.length; k++) {
          const share = KINDS[kind][k] * Math.max(bySpread[k], 1e-300);
          total += share;
          kept += share * (1 - 1 / ratios[k]);
        }
        likelihoods[kind] += Math.log(total);
        keptByKind[i * KINDS.length + kind] = kept / total;
      }
    }
    softmax(likelihoods);
    this.seen.push(likelihoods);

    const posterior = this.posterior(likelihoods);
    return estimates.map((_, i) => dot(posterior, keptByKind.subarray(i * KINDS.length)));
  }

  /** Moves the shares of the kinds toward the terms seen, by expectation–maximisation. */
  refit(): void {
    for (let round = 0; round < REFITS; round++) {
      const counts = Float64Array.from(this.belief);
      for (const likelihoods of this.seen) addScaled(counts, 1, this.posterior(likelihoods));
      this.shares = counts;
    }
    this.seen = [];
  }

  private posterior(likelihoods: Float64Array): Float64Array {
    const total = dot(likelihoods, this.shares);
    return likelihoods.map((likelihood, kind) => (likelihood * this.shares[kind]) / total);
  }
}
