/** The standard deviations, in log-odds, of the normals that a prior mixes. */
const SPREADS = [0.003, 0.04, 0.08, 0.16, 0.32, 0.64];
const REFITS = 8;

/**
 * A prior for a family of weights that is learned from them: a mixture of normals about 0, after
 * Stephens, "False discovery rates: a new deal" (2017). Where most weights are noise, nearly all the
 * mass moves to the narrowest; a few strong ones keep a wide normal alive, and are left as they are.
 */
export class AdaptivePrior {
  private shares: Float64Array;
  /** The likelihood of each weight seen since the last refit, shape [weight][spread]. */
  private seen: number[] = [];

  /** `belief` holds pseudo-counts by spread: what is assumed where the data say little. */
  constructor(private readonly belief: readonly number[]) {
    this.shares = Float64Array.from(belief);
  }

  /**
   * For a weight whose likelihood is normal about `estimate` with precision `information`, the
   * posterior mean as a share of the estimate.
   */
  shrinkage(estimate: number, information: number): number {
    const squared = estimate * estimate * information;
    const widest = 1 + SPREADS[SPREADS.length - 1] ** 2 * information;
    let total = 0;
    let kept = 0;
    for (let k = 0; k < SPREADS.length; k++) {
      // Relative to the widest normal's exponential, which cannot underflow.
      const ratio = 1 + SPREADS[k] ** 2 * information;
      const likelihood = Math.exp((squared / widest - squared / ratio) / 2) / Math.sqrt(ratio);
      this.seen.push(likelihood);
      total += this.shares[k] * likelihood;
      kept += this.shares[k] * likelihood * (1 - 1 / ratio);
    }
    return kept / total;
  }

  /** Moves the mixture toward the weights seen, by expectation–maximisation. */
  refit(): void {
    const { seen } = this;
    for (let round = 0; round < REFITS; round++) {
      const counts = Float64Array.from(this.belief);
      for (let at = 0; at < seen.length; at += SPREADS.length) {
        let total = 0;
        for (let k = 0; k < SPREADS.length; k++) total += this.shares[k] * seen[at + k];
        for (let k = 0; k < SPREADS.length; k++)
          counts[k] += (this.shares[k] * seen[at + k]) / total;
      }
      this.shares = counts;
    }
    this.seen = [];
  }
}
