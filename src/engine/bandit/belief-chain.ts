/** The longest wait that is tried short of never calling. */
export const LONGEST_WAIT = 60;
/** Once a belief moves less than this in a period, any longer wait is no better than none or never. */
const SETTLED = 1e-9;

/** An arm that is left alone. */
export interface Resting {
  readonly discount: number;
  readonly rewards: Float64Array;
  /** Shape [from][to]. */
  readonly passive: Float64Array;
  /** Each state's discounted reward if it is never called. */
  readonly forever: Float64Array;
}

/**
 * What comes of a belief b that rests for τ periods and is then called. Nothing is seen meanwhile,
 * so τ is the only choice. With subsidy λ, and V the value after a call that finds each state,
 *
 *     value(τ) = Σ(k ≤ τ) γᵏ·bP0ᵏr + λ·Σ(k < τ) γᵏ + γ^(τ+1)·bP0^τ·V
 *              = reward[τ]          + λ·rests[τ]    + found[τ]·V.
 */
export class BeliefChain {
  readonly reward = new Float64Array(LONGEST_WAIT + 2);
  readonly rests = new Float64Array(LONGEST_WAIT + 2);
  /** Shape [wait][state]. */
  readonly found: Float64Array;
  /** The last wait, which stands for never calling. */
  never = 0;

  constructor(private readonly resting: Resting) {
    this.found = new Float64Array(this.reward.length * resting.rewards.length);
  }

  startAt(beliefs: Float64Array, offset: number): void {
    const { discount, rewards, passive, forever } = this.resting;
    const { reward, rests, found } = this;
    const size = rewards.length;
    let [earned, unattended] = [0, 0];
    for (let state = 0; state < size; state++) {
      found[state] = beliefs[offset + state];
      unattended += found[state] * forever[state];
    }
    let wait = 0;
    for (let weight = 1, settled = false; wait <= LONGEST_WAIT; weight *= discount) {
      const at = wait * size;
      let moved = 0;
      for (let to = 0; to < size; to++) {
        let chance = 0;
        for (let from = 0; from < size; from++)
          chance += found[at + from] * passive[from * size + to];
        found[at + size + to] = chance;
        moved += Math.abs(chance - found[at + to]);
      }
      for (let state = 0; state < size; state++) {
        earned += weight * found[at + state] * rewards[state];
        found[at + state] *= weight * discount;
      }
      reward[wait] = earned;
      rests[wait++] = (1 - weight) / (1 - discount);
      if (settled) break;
      settled = moved < SETTLED;
    }
    this.never = wait;
    reward[wait] = unattended;
    rests[wait] = 1 / (1 - discount);
    found.fill(0, wait * size, (wait + 1) * size);
  }

  /** found[wait]·values */
  onward(wait: number, values: Float64Array): number {
    let total = 0;
    for (let state = 0; state < values.length; state++) {
      total += this.found[wait * values.length + state] * values[state];
    }
    return total;
  }

  value(wait: number, subsidy: number, values: Float64Array): number {
    return this.reward[wait] + subsidy * this.rests[wait] + this.onward(wait, values);
  }

  bestWait(shortest: number, subsidy: number, values: Float64Array): number {
    let [best, highest] = [shortest, -Infinity];
    for (let wait = shortest; wait <= this.never; wait++) {
      const value = this.value(wait, subsidy, values);
      if (value <= highest) continue;
      best = wait;
      highest = value;
    }
    return best;
  }
}
