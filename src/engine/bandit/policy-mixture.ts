import { dot } from '../numeric/linear.js';
import { findRoot } from '../numeric/roots.js';
import type { Tangent } from '../numeric/roots.js';
import { softmax, sparsemax } from '../numeric/softmax.js';
import type { PolicyReturns } from './policy-returns.js';

/** Far above what a call can be worth, with rewards from 0 to 1. */
const PRICE_CEILING = 1e6;

export interface MixtureSettings {
  /** The discounted number of calls allowed in all: K / (1 − γ). */
  readonly allowance: number;
  readonly regulariser: 'entropy' | 'l2';
  /** α, the regulariser's weight. */
  readonly smoothing: number;
  /** A guess at the price, such as the last one found. */
  readonly start?: number;
}

export interface Mixture {
  /** ΣZG: the mixture's return under the target transitions. */
  readonly value: number;
  /** λ, the price of a call. */
  readonly price: number;
  /** The gradient of `value` in the predicted returns, shape [arm][policy]. */
  readonly gradient: Float64Array;
}

/**
 * Fast DEC-DFL (Shah, Suggala, Tambe and Taneja), in O(N) both ways. Each arm mixes its policies to
 * maximise the predicted return J, while the calls C that they make under the target keep to the
 * allowance: Z = softmax((J − λC)/α), or sparsemax for the L2 regulariser.
 *
 * Let D be Z, or for L2 the indicator of Z > 0. With G and C centred per arm under D, the gradient
 * of ΣZG in J is D(G − κC)/α, where κ = ΣDGC / ΣDC², or 0 if the allowance is slack.
 */
export function bestMixture(
  predicted: Float64Array,
  target: Pick<PolicyReturns, 'policyCount' | 'reward' | 'calls'>,
  { allowance, regulariser, smoothing, start = 0 }: MixtureSettings,
): Mixture {
  const { policyCount, reward, calls } = target;
  const project = regulariser === 'entropy' ? softmax : sparsemax;
  const mixture = new Float64Array(predicted.length);
  const weights = regulariser === 'entropy' ? mixture : new Float64Array(predicted.length);
  const centredCalls = new Float64Array(predicted.length);

  const overspend = (price: number): Tangent => {
    for (let i = 0; i < mixture.length; i++) {
      mixture[i] = (predicted[i] - price * calls[i]) / smoothing;
    }
    for (let at = 0; at < mixture.length; at += policyCount) project(mixture, at, policyCount);
    if (weights !== mixture)
      for (let i = 0; i < mixture.length; i++) weights[i] = +(mixture[i] > 0);
    centre(calls, weights, policyCount, centredCalls);
    const slope = -weightedDot(weights, centredCalls, centredCalls) / smoothing;
    return { value: dot(mixture, calls) - allowance, slope };
  };

  // Where the allowance is slack, the search ends at 0.
  const search = { low: 0, high: PRICE_CEILING, start, tolerance: 1e-10 * allowance };
  const price = findRoot(overspend, search);

  const gradient = centre(reward, weights, policyCount, new Float64Array(predicted.length));
  const curvature = weightedDot(weights, centredCalls, centredCalls);
  const binding = price > 0 && curvature > 0;
  const kappa = binding ? weightedDot(weights, gradient, centredCalls) / curvature : 0;
  for (let i = 0; i < gradient.length; i++) {
    gradient[i] = (weights[i] * (gradient[i] - kappa * centredCalls[i])) / smoothing;
  }
  return { value: dot(mixture, reward), price, gradient };
}

/** Takes each arm's weighted mean from its values. */
function centre(
  values: Float64Array,
  weights: Float64Array,
  policyCount: number,
  centred: Float64Array,
): Float64Array {
  for (let first = 0; first < values.length; first += policyCount) {
    let weight = 0;
    let total = 0;
    for (let i = first; i < first + policyCount; i++) {
      weight += weights[i];
      total += weights[i] * values[i];
    }
    const mean = total / weight;
    for (let i = first; i < first + policyCount; i++) centred[i] = values[i] - mean;
  }
  return centred;
}

function weightedDot(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i] * a[i] * b[i];
  return total;
}
