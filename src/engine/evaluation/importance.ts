/** Logged decisions, arranged for a self-normalised importance-sampling estimate. */
export interface Sample {
  readonly action: Int8Array;
  readonly propensity: Float64Array;
  /** The reward of the period after the action, less any baseline. */
  readonly reward: Float64Array;
  /** The earlier decision whose weight this one carries on, or −1 to start afresh. */
  readonly previous: Int32Array;
  /** Weights are normalised within groups, and each group's mean counts with its own weight. */
  readonly group: Int32Array;
  readonly groupWeights: Float64Array;
}

/** A group whose weights sum to less holds no path that the policy would take, and counts as 0. */
const LEAST_WEIGHT = 1e-100;

/**
 * Σ over groups of weight × Σρr / Σρ, where ρ is π(a)/e(a) times the previous decision's ρ. With
 * chains along each trajectory and a group per step, this is CWPDIS (the dissertation's 3.12). With
 * no chains it is the one-step form.
 *
 * Training values thousands of policies on one sample, so the arrays are kept from one to the next.
 */
export class ImportanceEstimate {
  /** ρ by decision, for the policy last valued. */
  readonly weights: Float64Array;
  private readonly ratios: Float64Array;
  private readonly slopes: Float64Array;
  /** By group: its weight over Σρ, and its mean reward. */
  private readonly scales: Float64Array;
  private readonly means: Float64Array;

  constructor(private readonly sample: Sample) {
    this.weights = new Float64Array(sample.action.length);
    this.ratios = new Float64Array(sample.action.length);
    this.slopes = new Float64Array(sample.action.length);
    this.scales = new Float64Array(sample.groupWeights.length);
    this.means = new Float64Array(sample.groupWeights.length);
  }

  /** `chances` is the policy's chance of a call at each decision. */
  value(chances: Float64Array): number {
    const { action, propensity, reward, previous, group, groupWeights } = this.sample;
    const { weights, ratios, scales, means } = this;
    const totals = scales.fill(0);
    means.fill(0);
    for (let i = 0; i < chances.length; i++) {
      // With a = 0 this is (1 − π)/(1 − e), and it needs no branch.
      const ratio = (ratios[i] =
        (chances[i] + (action[i] - 1)) / (propensity[i] + (action[i] - 1)));
      const weight = (weights[i] = previous[i] < 0 ? ratio : ratio * weights[previous[i]]);
      totals[group[i]] += weight;
      means[group[i]] += weight * reward[i];
    }
    let value = 0;
    for (let g = 0; g < means.length; g++) {
      const inverse = totals[g] > LEAST_WEIGHT ? 1 / totals[g] : 0;
      means[g] *= inverse;
      scales[g] = groupWeights[g] * inverse;
      value += groupWeights[g] * means[g];
    }
    return value;
  }

  /** The last value's derivative in one ρ, with the others held fixed. */
  slopeInWeight(i: number): number {
    const group = this.sample.group[i];
    return this.scales[group] * (this.sample.reward[i] - this.means[group]);
  }

  /** The last value's gradient in the chances. */
  gradient(): Float64Array {
    const { action, propensity, previous } = this.sample;
    const { weights, ratios, slopes } = this;
    slopes.fill(0);
    for (let i = slopes.length - 1; i >= 0; i--) {
      let slope = slopes[i] + this.slopeInWeight(i);
      if (previous[i] >= 0) {
        slopes[previous[i]] += slope * ratios[i];
        slope *= weights[previous[i]];
      }
      slopes[i] = slope / (propensity[i] + (action[i] - 1));
    }
    return slopes;
  }
}
