import { solve } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';

export interface Parameters {
  readonly shared: Float64Array;
  readonly weights: Float64Array;
}

/** A normal approximation to the posterior about its peak. */
export interface Uncertainty {
  /** The shared parameters' precision LDLᵀ, as `factorise` leaves it. */
  readonly curvature: Float64Array;
  /** The standard deviation of each term's weight, given the rest. */
  readonly spreads: Float64Array;
}

export function drawParameters(
  { shared, weights, uncertainty }: Parameters & { readonly uncertainty?: Uncertainty },
  random: Random,
): Parameters {
  if (!uncertainty) return { shared, weights };
  const { curvature, spreads } = uncertainty;
  const size = shared.length;
  // L√D·z has the precision A as its covariance, so A⁻¹ of it has covariance A⁻¹.
  const scaled = shared.map((_, i) => Math.sqrt(curvature[i * size + i]) * random.normal());
  const error = scaled.map((value, i) => {
    for (let k = 0; k < i; k++) value += curvature[i * size + k] * scaled[k];
    return value;
  });
  solve(curvature, size, error);
  return {
    shared: shared.map((value, i) => value + error[i]),
    weights: weights.map((value, i) => value + spreads[i] * random.normal()),
  };
}
