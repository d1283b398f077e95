import { solve, solveTransposed } from '../numeric/linear.js';
import { engagementRewards, rowOffset } from './arms.js';
import type { Arms } from './arms.js';
import { factorisePolicy } from './policy-system.js';
import { addTwoStateGradient } from './two-state.js';
import type { Payoff } from './whittle.js';

/**
 * The gradient of Σ upstream · W in the transitions. Rows must keep summing to 1, so it is defined
 * up to a constant in each row.
 *
 * Hold fixed the policy π at W(s), which rests where the index is lower. Then W(s) is the root of
 * λ + γ(P0 − P1)[s]·V(λ), with V = (I − γPπ)⁻¹(r + λ·1[π rests]). With x the solution of
 * (I − γPπ)ᵀx = γ(P0 − P1)[s],
 *
 *     dW(s) = −γ((dP0 − dP1)[s] + xᵀdPπ)·V / (1 + x·1[π rests]).
 */
export function whittleGradient(
  arms: Arms,
  { discount, rewards = engagementRewards(arms.stateCount) }: Payoff,
  indices: Float64Array,
  upstream: Float64Array,
): Float64Array {
  const { stateCount: size, transitions } = arms;
  const gradient = new Float64Array(transitions.length);
  if (size === 2) {
    const gap = rewards[1] - rewards[0];
    addTwoStateGradient(transitions, discount, gap, indices, upstream, gradient);
    return gradient;
  }

  const factors = new Float64Array(size * size);
  const policy = new Uint8Array(size);
  const values = new Float64Array(size);
  const x = new Float64Array(size);
  const addToRow = (row: number, factor: number): void => {
    for (let to = 0; to < size; to++) gradient[row + to] += factor * values[to];
  };

  for (let slot = 0; slot < indices.length; slot++) {
    if (upstream[slot] === 0) continue;
    const arm = Math.floor(slot / size);
    const passive = rowOffset(size, arm, 0, slot % size);
    const active = rowOffset(size, arm, 1, slot % size);
    for (let state = 0; state < size; state++) {
      policy[state] = indices[arm * size + state] < indices[slot] ? 0 : 1;
      values[state] = rewards[state] + (1 - policy[state]) * indices[slot];
      x[state] = discount * (transitions[passive + state] - transitions[active + state]);
    }
    factorisePolicy(arms, arm, policy, discount, factors);
    solve(factors, size, values);
    solveTransposed(factors, size, x);

    let slope = 1;
    for (let state = 0; state < size; state++) slope += (1 - policy[state]) * x[state];
    const factor = (-discount * upstream[slot]) / slope;
    addToRow(passive, factor);
    addToRow(active, -factor);
    for (let state = 0; state < size; state++) {
      addToRow(rowOffset(size, arm, policy[state], state), factor * x[state]);
    }
  }
  return gradient;
}
