import { factorise, solve } from '../numeric/linear.js';

const RELATIVE_TOLERANCE = 1e-11;

/**
 * All of an arm's Whittle indices in O(S³), after Gast, Gaujal and Khun, "Testing indexability and
 * computing Whittle and Gittins index in subcubic time" (2023).
 *
 * Under a policy π, let X = γ(P0 − P1)(I − γPπ)⁻¹. At subsidy λ the advantage of resting is
 * level + λ·slope, with level = Xr and slope = 1 + X·1[π rests]. The sweep starts from always acting
 * and raises λ; each state's index is where its advantage crosses 0, and from there it rests.
 *
 * One instance holds the work space for any number of arms of one size.
 */
export class SubsidySweep {
  private readonly size: number;
  private readonly tolerance: number;
  private readonly factors: Float64Array;
  /** X, column by column. */
  private readonly columns: Float64Array;
  private readonly level: Float64Array;
  private readonly slope: Float64Array;
  /** The states that rest so far, then those that still act. */
  private readonly order: Int32Array;

  constructor(
    private readonly rewards: Float64Array,
    private readonly discount: number,
  ) {
    const size = (this.size = rewards.length);
    const largestReward = rewards.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
    this.tolerance = (RELATIVE_TOLERANCE * largestReward) / (1 - discount);
    this.factors = new Float64Array(size * size);
    this.columns = new Float64Array(size * size);
    this.level = new Float64Array(size);
    this.slope = new Float64Array(size);
    this.order = new Int32Array(size);
  }

  /**
   * Writes one arm's indices and says whether it is indexable. If it is not, because a resting
   * state would rather act again, the sweep goes on with that state held at rest.
   */
  run(transitions: Float64Array, arm: number, indices: Float64Array): boolean {
    const { size, level, slope, order } = this;
    this.alwaysAct(transitions, 2 * arm * size * size);
    let indexable = true;
    for (let resting = 0; resting < size; resting++) {
      let next = resting;
      let subsidy = Infinity;
      for (let k = resting; k < size; k++) {
        const crossing = -level[order[k]] / slope[order[k]];
        if (slope[order[k]] > 0 && crossing < subsidy) {
          subsidy = crossing;
          next = k;
        }
      }
      for (let k = 0; k < resting; k++) {
        if (level[order[k]] + subsidy * slope[order[k]] < -this.tolerance) indexable = false;
      }
      const state = order[next];
      order[next] = order[resting];
      order[resting] = state;
      indices[arm * size + state] = subsidy;
      if (resting < size - 1) this.rest(resting);
    }
    return indexable;
  }

  /** Each row of X solves (I − γP1)ᵀx = γ(P0 − P1)[row]. */
  private alwaysAct(transitions: Float64Array, passive: number): void {
    const { size, discount, rewards, factors, columns, level, slope, order } = this;
    const active = passive + size * size;
    for (let from = 0; from < size; from++) {
      for (let to = 0; to < size; to++) {
        factors[to * size + from] = -discount * transitions[active + from * size + to];
      }
      factors[from * size + from] += 1;
    }
    factorise(factors, size);

    const row = slope;
    for (let from = 0; from < size; from++) {
      for (let to = 0, at = from * size; to < size; to++, at++) {
        row[to] = discount * (transitions[passive + at] - transitions[active + at]);
      }
      solve(factors, size, row);
      let total = 0;
      for (let to = 0; to < size; to++) {
        columns[to * size + from] = row[to];
        total += row[to] * rewards[to];
      }
      level[from] = total;
    }
    for (let state = 0; state < size; state++) {
      slope[state] = 1;
      order[state] = state;
    }
  }

  /** Sherman–Morrison for one changed row of Pπ. Resting states' columns are not needed again. */
  private rest(position: number): void {
    const { size, columns, level, slope, order } = this;
    const state = order[position];
    const pivot = state * size;
    const scale = 1 / (1 - columns[pivot + state]);
    const levelShift = level[state] * scale;
    const slopeShift = slope[state] * scale;
    for (let i = 0; i < size; i++) {
      level[i] += levelShift * columns[pivot + i];
      slope[i] += slopeShift * columns[pivot + i];
    }
    for (let k = position + 1; k < size; k++) {
      const column = order[k] * size;
      const shift = columns[column + state] * scale;
      for (let i = 0; i < size; i++) columns[column + i] += shift * columns[pivot + i];
    }
  }
}
