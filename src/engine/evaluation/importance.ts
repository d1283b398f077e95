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

export interface ImportanceValue {
  readonly value: number;
  /** ρ, by decision. */
  readonly weights: Float64Array;
  /** The value's derivative in each ρ, with the others held fixed. */
  readonly slopes: Float64Array;
  /** The value's gradient in the policy's chances. */
  gradient(): Float64Array;
}

/**
 * Σ over groups of weight × Σρr / Σρ, where ρ is π(a)/e(a) times the previous decision's ρ. With
 * chains along each trajectory and a group per step, this is CWPDIS (the dissertation's 3.12). With
 * no chains it is the one-step form. `chances` is the policy's chance of a call at each decision.
 */
export function importanceValue(sample: Sample, chances: Float64Array): ImportanceValue {
  const { action, propensity, reward, previous, group, groupWeights } = sample;
  const count = chances.length;
  const ratios = new Float64Array(count);
  const weights = new Float64Array(count);
  const totals = new Float64Array(groupWeights.length);
  const means = new Float64Array(groupWeights.length);
  for (let i = 0; i < count; i++) {
    // With a = 0 this is (1 − π)/(1 − e), and it needs no branch.
    ratios[i] = (chances[i] + (action[i] - 1)) / (propensity[i] + (action[i] - 1));
    weights[i] = previous[i] < 0 ? ratios[i] : ratios[i] * weights[previous[i]];
    totals[group[i]] += weights[i];
    means[group[i]] += weights[i] * reward[i];
  }

  // A group in which the policy matches no logged path says nothing, and counts as 0.
  let value = 0;
  const scales = totals.map((total, g) => (total > 1e-100 ? groupWeights[g] / total : 0));
  for (let g = 0; g < means.length; g++) {
    value += scales[g] * means[g];
    means[g] = scales[g] === 0 ? 0 : means[g] / totals[g];
  }
  const slopes = new Float64Array(count);
  for (let i = 0; i < count; i++) slopes[i] = scales[group[i]] * (reward[i] - means[group[i]]);

  const gradient = (): Float64Array => {
    const result = slopes.slice();
    for (let i = count - 1; i >= 0; i--) {
      if (previous[i] >= 0) {
        result[previous[i]] += result[i] * ratios[i];
        result[i] *= weights[previous[i]];
      }
      result[i] /= propensity[i] + (action[i] - 1);
    }
    return result;
  };
  return { value, weights, slopes, gradient };
}
