import { factorise, solve } from '../numeric/linear.js';
import { findRoot } from '../numeric/roots.js';
import type { Tangent } from '../numeric/roots.js';
import { engagementRewards, rowOffset } from './arms.js';
import type { Arms } from './arms.js';
import { BeliefChain } from './belief-chain.js';
import type { Resting } from './belief-chain.js';

const TOLERANCE = 1e-11;

/**
 * An arm whose state is seen only when it is called (Mate, Killian, Xu, Perrault and Tambe,
 * "Collapsing Bandits"). A call that finds state s starts a chain of beliefs at P1[s], so a policy is
 * one wait for each s. Solving for those takes an S × S system, where the dissertation's 3.5.6 has a
 * state for every belief on every chain, and it gives the index of any belief, on a chain or not.
 *
 * One instance holds the work space for any number of arms of one size.
 */
export class CollapsingArm implements Resting {
  readonly rewards: Float64Array;
  readonly passive: Float64Array;
  readonly forever: Float64Array;
  /** I − γP0, factorised. */
  readonly restingSystem: Float64Array;
  /** By the state found: its chain, the best wait on it, and its value, at the last subsidy tried. */
  readonly chains: readonly BeliefChain[];
  readonly waits: Int32Array;
  readonly values: Float64Array;
  /** I − found, under those waits, factorised. */
  readonly system: Float64Array;
  /** The chain of the belief in hand, and the best wait on it of at least a period. */
  readonly own: BeliefChain;
  ownWait = 1;
  /** While the waits stand, values = level + subsidy × slope. */
  private readonly level: Float64Array;
  private readonly slope: Float64Array;

  constructor(
    readonly size: number,
    readonly discount: number,
  ) {
    const vector = (): Float64Array => new Float64Array(size);
    const matrix = (): Float64Array => new Float64Array(size * size);
    this.rewards = engagementRewards(size);
    [this.forever, this.values, this.level, this.slope] = [vector(), vector(), vector(), vector()];
    [this.passive, this.restingSystem, this.system] = [matrix(), matrix(), matrix()];
    this.chains = Array.from({ length: size }, () => new BeliefChain(this));
    this.own = new BeliefChain(this);
    this.waits = new Int32Array(size);
  }

  focus({ transitions }: Arms, arm: number): void {
    const { size, discount, passive, restingSystem, forever } = this;
    const start = rowOffset(size, arm, 0, 0);
    for (let k = 0; k < size * size; k++) {
      passive[k] = transitions[start + k];
      restingSystem[k] = +(k % (size + 1) === 0) - discount * passive[k];
    }
    factorise(restingSystem, size);
    forever.set(this.rewards);
    solve(restingSystem, size, forever);
    this.chains.forEach((chain, state) => {
      chain.startAt(transitions, rowOffset(size, arm, 1, state));
    });
    this.waits.fill(0);
    this.evaluate();
  }

  /** The subsidy at which the belief at `offset` gains as much from a call as from any wait. */
  index(beliefs: Float64Array, offset: number): number {
    this.own.startAt(beliefs, offset);
    const high = 1 / (1 - this.discount);
    const search = { low: -high, high, start: 0, tolerance: TOLERANCE };
    return findRoot((subsidy) => this.advantage(subsidy), search);
  }

  /** Of a call now over the best wait, for the belief in hand. */
  advantage(subsidy: number): Tangent {
    const { own, values, slope } = this;
    while (this.improve(subsidy)) this.evaluate();
    const wait = (this.ownWait = own.bestWait(1, subsidy, values));
    return {
      value: own.value(0, subsidy, values) - own.value(wait, subsidy, values),
      slope: own.onward(0, slope) - own.rests[wait] - own.onward(wait, slope),
    };
  }

  /** A step of policy iteration. It says whether any wait changed. */
  private improve(subsidy: number): boolean {
    const { size, chains, waits, values } = this;
    for (let state = 0; state < size; state++)
      values[state] = this.level[state] + subsidy * this.slope[state];
    let changed = false;
    for (let state = 0; state < size; state++) {
      const wait = chains[state].bestWait(0, subsidy, values);
      const gain =
        chains[state].value(wait, subsidy, values) -
        chains[state].value(waits[state], subsidy, values);
      if (!(gain > TOLERANCE * (1 + Math.abs(values[state])))) continue;
      waits[state] = wait;
      changed = true;
    }
    return changed;
  }

  private evaluate(): void {
    const { size, system, level, slope } = this;
    this.chains.forEach(({ reward, rests, found }, state) => {
      const wait = this.waits[state];
      level[state] = reward[wait];
      slope[state] = rests[wait];
      for (let to = 0; to < size; to++)
        system[state * size + to] = +(to === state) - found[wait * size + to];
    });
    factorise(system, size);
    solve(system, size, level);
    solve(system, size, slope);
  }
}

/** Beliefs, shape [belief][state], and the arm that each is about. */
export interface Beliefs {
  readonly arm: ArrayLike<number>;
  readonly chances: Float64Array;
}

/** The Whittle index of each belief. It is quickest when an arm's beliefs are together. */
export function beliefIndices(
  arms: Arms,
  { arm, chances }: Beliefs,
  discount: number,
): Float64Array {
  const solver = new CollapsingArm(arms.stateCount, discount);
  return new Float64Array(arm.length).map((_, i) => {
    if (i === 0 || arm[i] !== arm[i - 1]) solver.focus(arms, arm[i]);
    return solver.index(chances, i * arms.stateCount);
  });
}
