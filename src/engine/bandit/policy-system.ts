import { factorise, solve } from '../numeric/linear.js';
import { armCount, engagementRewards, rowOffset } from './arms.js';
import type { Arms } from './arms.js';

/** Fills `factors` with the LU factors of I − γPπ, where `policy` gives each state's action. */
export function factorisePolicy(
  { stateCount: size, transitions }: Arms,
  arm: number,
  policy: Uint8Array,
  discount: number,
  factors: Float64Array,
): void {
  for (let from = 0; from < size; from++) {
    const row = rowOffset(size, arm, policy[from], from);
    for (let to = 0; to < size; to++) factors[from * size + to] = -discount * transitions[row + to];
    factors[from * size + from] += 1;
  }
  factorise(factors, size);
}

/** Each state's discounted engagement if the arm is never called, shape [arm][state]. */
export function restingValues(arms: Arms, discount: number): Float64Array {
  const size = arms.stateCount;
  const rewards = engagementRewards(size);
  const neverAct = new Uint8Array(size);
  const factors = new Float64Array(size * size);
  const values = new Float64Array(armCount(arms) * size);
  for (let arm = 0; arm * size < values.length; arm++) {
    factorisePolicy(arms, arm, neverAct, discount, factors);
    values.set(rewards, arm * size);
    solve(factors, size, values, arm * size);
  }
  return values;
}
