import { solve, solveTransposed } from '../numeric/linear.js';
import { armCount, engagementRewards, rowOffset } from './arms.js';
import type { Arms } from './arms.js';
import { factorisePolicy } from './policy-system.js';

/**
 * What each of an arm's 2^S deterministic policies achieves from a uniform start. Policy j acts in
 * state s if bit s of j is set.
 */
export interface PolicyReturns {
  readonly policyCount: number;
  /** Discounted reward, shape [arm][policy]. */
  readonly reward: Float64Array;
  /** Discounted number of calls, shape [arm][policy]. */
  readonly calls: Float64Array;
  /** The gradient of Σ upstream · reward in the transitions. */
  gradient(upstream: Float64Array): Float64Array;
}

/**
 * Visits policies in Gray-code order. Neighbours differ in one row of Pπ, so the inverse
 * N = (I − γPπ)⁻¹, the values V = Nr and the visits d = Nᵀ1/S each take a rank-one update.
 */
export function policyReturns(arms: Arms, discount: number): PolicyReturns {
  const { stateCount: size, transitions } = arms;
  const policyCount = 2 ** size;
  const total = armCount(arms) * policyCount;
  const reward = new Float64Array(total);
  const calls = new Float64Array(total);
  // Shape [arm][policy][state].
  const values = new Float64Array(total * size);
  const visits = new Float64Array(total * size);

  const rewards = engagementRewards(size);
  const neverAct = new Uint8Array(size);
  const factors = new Float64Array(size * size);
  const inverse = new Float64Array(size * size);
  const change = new Float64Array(size);

  const start = (arm: number, at: number): void => {
    factorisePolicy(arms, arm, neverAct, discount, factors);
    for (let from = 0; from < size; from++) {
      change.fill(0)[from] = 1;
      solveTransposed(factors, size, change);
      for (let to = 0; to < size; to++) {
        inverse[from * size + to] = change[to];
        visits[at + to] += change[to] / size;
      }
      values[at + from] = rewards[from];
    }
    solve(factors, size, values, at);
  };

  const flip = (arm: number, state: number, action: number, before: number, at: number): void => {
    const taken = rowOffset(size, arm, action, state);
    const left = rowOffset(size, arm, 1 - action, state);
    let gain = 0;
    for (let to = 0; to < size; to++) change[to] = 0;
    for (let k = 0; k < size; k++) {
      const step = discount * (transitions[taken + k] - transitions[left + k]);
      gain += step * values[before + k];
      for (let to = 0; to < size; to++) change[to] += step * inverse[k * size + to];
    }
    const scale = 1 / (1 - change[state]);
    for (let k = 0; k < size; k++) {
      const reach = inverse[k * size + state] * scale;
      values[at + k] = values[before + k] + reach * gain;
      visits[at + k] = visits[before + k] + visits[before + state] * scale * change[k];
      for (let to = 0; to < size; to++) inverse[k * size + to] += reach * change[to];
    }
  };

  for (let arm = 0, first = 0; first < total; arm++, first += policyCount) {
    start(arm, first * size);
    for (let step = 1, policy = 0; step < policyCount; step++) {
      const bit = step & -step;
      const state = 31 - Math.clz32(bit);
      const before = (first + policy) * size;
      policy ^= bit;
      flip(arm, state, (policy >> state) & 1, before, (first + policy) * size);
    }
  }
  for (let slot = 0; slot < total; slot++) {
    for (let state = 0; state < size; state++) {
      reward[slot] += visits[slot * size + state] * rewards[state];
      calls[slot] += visits[slot * size + state] * ((slot >> state) & 1);
    }
  }

  // dJ/dPπ[s][t] = γ d[s] V[t]
  const gradient = (upstream: Float64Array): Float64Array => {
    const result = new Float64Array(transitions.length);
    for (let slot = 0; slot < total; slot++) {
      for (let from = 0; from < size; from++) {
        const row = rowOffset(size, slot >> size, (slot >> from) & 1, from);
        const factor = upstream[slot] * discount * visits[slot * size + from];
        for (let to = 0; to < size; to++) result[row + to] += factor * values[slot * size + to];
      }
    }
    return result;
  };
  return { policyCount, reward, calls, gradient };
}
