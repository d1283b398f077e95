import { solveTransposed } from '../numeric/linear.js';
import { rowOffset } from './arms.js';
import type { Arms } from './arms.js';
import { LONGEST_WAIT } from './belief-chain.js';
import type { BeliefChain } from './belief-chain.js';
import { CollapsingArm } from './collapsing-arm.js';
import type { Beliefs } from './collapsing-arm.js';

/** Never calling takes the place after every other wait. */
const NEVER = LONGEST_WAIT + 1;

/**
 * The value of each wait from each true state, and its derivative in P0:
 *
 *     α[0] = r + γV,    α[τ] = r + λ + γP0·α[τ − 1],    α[never] = r + λ + γP0·α[never].
 */
class Plans {
  /** Both have shape [wait][state]. `weights` is what multiplies each α in the sum in hand. */
  private readonly values: Float64Array;
  private readonly weights: Float64Array;
  private longest = 0;

  constructor(private readonly arm: CollapsingArm) {
    this.values = new Float64Array((NEVER + 1) * arm.size);
    this.weights = new Float64Array(this.values.length);
  }

  start(subsidy: number): void {
    const { size, discount, rewards, passive, forever, chains, waits, own, ownWait } = this.arm;
    const { values } = this;
    const finite = (chain: BeliefChain, wait: number): number => (wait === chain.never ? 0 : wait);
    this.longest = chains.reduce(
      (most, chain, state) => Math.max(most, finite(chain, waits[state])),
      finite(own, ownWait),
    );
    this.weights.fill(0);
    for (let state = 0; state < size; state++) {
      values[state] = rewards[state] + discount * this.arm.values[state];
      values[NEVER * size + state] = forever[state] + subsidy / (1 - discount);
    }
    for (let at = size; at <= this.longest * size; at += size) {
      for (let from = 0; from < size; from++) {
        let onward = 0;
        for (let to = 0; to < size; to++)
          onward += passive[from * size + to] * values[at - size + to];
        values[at + from] = rewards[from] + subsidy + discount * onward;
      }
    }
  }

  /** Adds factor × b·α[wait] to the sum, and its derivative in b to `slopes`, which is laid out as b is. */
  add(
    factor: number,
    chain: BeliefChain,
    wait: number,
    b: Float64Array,
    offset: number,
    slopes: Float64Array,
  ): void {
    const { size } = this.arm;
    const at = (wait === chain.never ? NEVER : wait) * size;
    for (let state = 0; state < size; state++) {
      this.weights[at + state] += factor * b[offset + state];
      slopes[offset + state] += factor * this.values[at + state];
    }
  }

  /** Adds the sum's derivative in P0, which starts at `offset`. */
  finish(gradient: Float64Array, offset: number): void {
    const { size, discount, passive, restingSystem } = this.arm;
    const { values, weights } = this;
    const step = (at: number, next: number): void => {
      for (let from = 0; from < size; from++) {
        const weight = discount * weights[at + from];
        for (let to = 0; to < size; to++) {
          gradient[offset + from * size + to] += weight * values[next + to];
          if (next !== at) weights[next + to] += weight * passive[from * size + to];
        }
      }
    };
    solveTransposed(restingSystem, size, weights.subarray(NEVER * size));
    step(NEVER * size, NEVER * size);
    for (let at = this.longest * size; at > 0; at -= size) step(at, at - size);
  }
}

/**
 * The gradient of Σ upstream · W in the transitions, and in the beliefs themselves.
 *
 * Hold fixed the waits at W(b). Then W is the root of A = b·(α[0] − α[τ]), in which each
 * V(s) = P1[s]·α[τs]. With x the solution of (I − found)ᵀx = dA/dV,
 *
 *     dW = −d(A + Σs x(s)·P1[s]·α[τs]) / (dA/dλ),   where V and λ are held fixed in the bracket.
 */
export function beliefIndexGradient(
  arms: Arms,
  { arm, chances }: Beliefs,
  discount: number,
  indices: Float64Array,
  upstream: Float64Array,
): { inArms: Float64Array; inBeliefs: Float64Array } {
  const { stateCount: size, transitions } = arms;
  const inArms = new Float64Array(transitions.length);
  const inBeliefs = new Float64Array(chances.length);
  const solver = new CollapsingArm(size, discount);
  const { own, chains, waits } = solver;
  const plans = new Plans(solver);
  const x = new Float64Array(size);

  for (let i = 0; i < indices.length; i++) {
    if (i === 0 || arm[i] !== arm[i - 1]) solver.focus(arms, arm[i]);
    if (upstream[i] === 0) continue;
    own.startAt(chances, i * size);
    const factor = -upstream[i] / solver.advantage(indices[i]).slope;
    const wait = solver.ownWait;
    for (let state = 0; state < size; state++)
      x[state] = own.found[state] - own.found[wait * size + state];
    solveTransposed(solver.system, size, x);

    plans.start(indices[i]);
    plans.add(factor, own, 0, chances, i * size, inBeliefs);
    plans.add(-factor, own, wait, chances, i * size, inBeliefs);
    for (let state = 0; state < size; state++) {
      const row = rowOffset(size, arm[i], 1, state);
      plans.add(factor * x[state], chains[state], waits[state], transitions, row, inArms);
    }
    plans.finish(inArms, rowOffset(size, arm[i], 0, 0));
  }
  return { inArms, inBeliefs };
}
