import { solve } from '../numeric/linear.js';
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
 * Walks the tree in which a policy's children each act in one more, higher, state. Let
 * N = (I − γPπ)⁻¹ and X = γ(P1 − P0)N. Acting in s changes one row of Pπ, so with c = 1/(1 − X[s][s])
 *
 *     values  V += c·N[:, s]·(X[s]·r)        N[:, t] += c·N[:, s]·X[s][t]
 *     visits  d += c·d[s]·X[s]               X[t]    += c·X[t][s]·X[s]
 *
 * and only t > s is needed further down. Half the policies are leaves, so each costs O(S) on average.
 */
class PolicyTree {
  /** Shape [arm][policy][state]. */
  readonly values: Float64Array;
  readonly visits: Float64Array;
  private readonly size: number;
  private readonly rewards: Float64Array;
  private readonly neverAct: Uint8Array;
  private readonly factors: Float64Array;
  /** Columns of N and rows of X, each of shape [depth][t][state]. */
  private readonly columns: Float64Array;
  private readonly rows: Float64Array;

  constructor(
    private readonly arms: Arms,
    private readonly discount: number,
  ) {
    const size = (this.size = arms.stateCount);
    this.values = new Float64Array(armCount(arms) * 2 ** size * size);
    this.visits = new Float64Array(this.values.length);
    this.rewards = engagementRewards(size);
    this.neverAct = new Uint8Array(size);
    this.factors = new Float64Array(size * size);
    this.columns = new Float64Array(size ** 3);
    this.rows = new Float64Array(size ** 3);
    for (let arm = 0; arm < armCount(arms); arm++) {
      this.root(arm);
      this.branch(arm << size, 0, 0);
    }
  }

  private root(arm: number): void {
    const { size, discount, factors, columns, rows, values, visits, rewards } = this;
    const { transitions } = this.arms;
    const at = (arm << size) * size;
    factorisePolicy(this.arms, arm, this.neverAct, discount, factors);
    for (let t = 0; t < size; t++) {
      for (let k = 0; k < size; k++) columns[t * size + k] = k === t ? 1 : 0;
      solve(factors, size, columns, t * size);
      for (let k = 0; k < size; k++) {
        values[at + k] += columns[t * size + k] * rewards[t];
        visits[at + t] += columns[t * size + k] / size;
      }
      for (let from = 0; from < size; from++) {
        const passive = rowOffset(size, arm, 0, from);
        let total = 0;
        for (let k = 0; k < size; k++) {
          total +=
            (transitions[passive + size * size + k] - transitions[passive + k]) *
            columns[t * size + k];
        }
        rows[from * size + t] = discount * total;
      }
    }
  }

  /** Fills in the descendants of the policy at `slot`, whose N and X start at `here`. */
  private branch(slot: number, lowest: number, here: number): void {
    const { size, columns, rows, values, visits, rewards } = this;
    const below = here + size * size;
    const parent = slot * size;
    for (let s = lowest; s < size; s++) {
      const pivot = here + s * size;
      const child = parent + (size << s);
      const scale = 1 / (1 - rows[pivot + s]);
      const reach = scale * visits[parent + s];
      let gain = 0;
      for (let k = 0; k < size; k++) gain += rows[pivot + k] * rewards[k];
      for (let k = 0; k < size; k++) {
        values[child + k] = values[parent + k] + scale * gain * columns[pivot + k];
        visits[child + k] = visits[parent + k] + reach * rows[pivot + k];
      }
      for (let t = s + 1, at = t * size; t < size; t++) {
        const across = scale * rows[pivot + t];
        const down = scale * rows[here + at + s];
        for (let k = 0; k < size; k++, at++) {
          columns[below + at] = columns[here + at] + across * columns[pivot + k];
          rows[below + at] = rows[here + at] + down * rows[pivot + k];
        }
      }
      if (s + 1 < size) this.branch(slot + (1 << s), s + 1, below);
    }
  }
}

/** dJ/dPπ[s][t] = γ d[s] V[t] */
function returnGradient(
  arms: Arms,
  discount: number,
  tree: PolicyTree,
  upstream: Float64Array,
): Float64Array {
  const { values, visits } = tree;
  const size = arms.stateCount;
  const gradient = new Float64Array(arms.transitions.length);
  for (let slot = 0, at = 0; slot < upstream.length; slot++, at += size) {
    if (upstream[slot] === 0) continue;
    for (let from = 0; from < size; from++) {
      const row = rowOffset(size, slot >> size, (slot >> from) & 1, from);
      const factor = upstream[slot] * discount * visits[at + from];
      for (let to = 0; to < size; to++) gradient[row + to] += factor * values[at + to];
    }
  }
  return gradient;
}

export function policyReturns(arms: Arms, discount: number): PolicyReturns {
  const size = arms.stateCount;
  const tree = new PolicyTree(arms, discount);
  const { values, visits } = tree;
  const reward = new Float64Array(values.length / size);
  const calls = new Float64Array(reward.length);
  for (let slot = 0, at = 0; slot < reward.length; slot++) {
    let value = 0;
    let called = 0;
    for (let state = 0; state < size; state++, at++) {
      value += values[at];
      called += visits[at] * ((slot >> state) & 1);
    }
    reward[slot] = value / size;
    calls[slot] = called;
  }
  const gradient = (upstream: Float64Array): Float64Array =>
    returnGradient(arms, discount, tree, upstream);
  return { policyCount: 2 ** size, reward, calls, gradient };
}
