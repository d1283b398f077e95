import { rowOffset } from '../../bandit/arms.js';
import { sum } from '../../numeric/statistics.js';
import { Dynamics } from './dynamics.js';
import { CONSTANT, EFFECT, EFFECT_HOLD, FIRST_STATE, HOLD, KNOWN } from './layout.js';
import { LEVEL, SCORES, TENURE } from './layout.js';
import type { Layout } from './layout.js';
import type { Tallies } from './tallies.js';

/** Scales weights to sum to 1, and returns the log of what they summed to. */
function normalise(weights: Float64Array): number {
  const total = sum(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= total;
  return Math.log(total);
}

/**
 * The log-likelihood of everyone's transitions, with the hidden nodes summed out, and each person's
 * own gradient of it. By Fisher's identity, that is the posterior mean of the gradient at each node.
 */
export class Likelihood {
  /** Shape [person][shared parameter], for the last evaluation. */
  readonly gradients: Float64Array;
  /** The same in the features' part of each score, shape [score][spell]. */
  readonly byScore: readonly Float64Array[];
  private readonly posterior: Float64Array;
  // For the person in hand, shape [tally][node] and [tally][node][to].
  private readonly passive: Float64Array;
  private readonly rows: Float64Array;
  /** The gradient in each node's scores, shape [node][score]. */
  private readonly byNode: Float64Array;

  constructor(
    private readonly tallies: Tallies,
    private readonly layout: Layout,
  ) {
    const { nodes, size, stateCount } = layout;
    this.gradients = new Float64Array(tallies.firstState.length * size);
    const spells = (tallies.owners ?? tallies.firstState).length;
    this.byScore = Array.from({ length: SCORES }, () => new Float64Array(spells));
    this.posterior = new Float64Array(nodes.count);
    this.passive = new Float64Array(tallies.longest * nodes.count);
    this.rows = new Float64Array(this.passive.length * stateCount);
    this.byNode = new Float64Array(nodes.count * SCORES);
  }

  /** `scores` is the features' part of each score, shape [score][spell]. */
  evaluate(shared: Float64Array, scores: readonly Float64Array[]): number {
    const { start } = this.tallies;
    const dynamics = new Dynamics(this.layout, shared);
    this.gradients.fill(0);
    for (const gradient of this.byScore) gradient.fill(0);
    let total = 0;
    for (let person = 0; person < start.length - 1; person++) {
      if (start[person] === start[person + 1]) continue;
      total += this.weighNodes(dynamics, scores, person);
      this.byNode.fill(0);
      for (let at = start[person]; at < start[person + 1]; at++)
        this.addTally(dynamics, person, at);
      this.addNodes(dynamics, person);
    }
    return total;
  }

  /** Finds a person's posterior over the nodes, and returns their log-likelihood. */
  private weighNodes(dynamics: Dynamics, scores: readonly Float64Array[], person: number): number {
    const { posterior, passive, rows } = this;
    const { start, firstState, spell, from, action, tenure, counts } = this.tallies;
    const size = this.layout.stateCount;
    posterior.set(dynamics.prior);
    let logScale = 0;
    for (
      let at = start[person], first = 0;
      at < start[person + 1];
      at++, first += posterior.length
    ) {
      dynamics.focus(scores, spell[at], firstState[person], tenure[at]);
      const height = dynamics.height(from[at]);
      for (let node = 0; node < posterior.length; node++) {
        const resting = (passive[first + node] = dynamics.passiveLogOdds(node, height));
        const logOdds = action[at] ? dynamics.activeLogOdds(node, height, resting) : resting;
        dynamics.writeRow(action[at], from[at], logOdds, rows, (first + node) * size);
      }
      // Products are far quicker than logarithms. Rescaling now and then keeps them from underflow.
      for (let to = 0; to < size; to++) {
        for (let left = counts[at * size + to]; left > 0; left--) {
          let total = 0;
          for (let node = 0; node < posterior.length; node++) {
            total += posterior[node] *= rows[(first + node) * size + to];
          }
          if (total < 1e-100) logScale += normalise(posterior);
        }
      }
    }
    return logScale + normalise(posterior);
  }

  private addTally(dynamics: Dynamics, person: number, at: number): void {
    const { posterior, passive, rows, byNode, gradients, tallies } = this;
    const { stateCount: size, bend, shape } = this.layout;
    const own = person * this.layout.size;
    const called = tallies.action[at];
    const height = dynamics.height(tallies.from[at]);
    const shapeRow = own + shape + rowOffset(size, 0, 0, tallies.from[at]);
    let trials = 0;
    for (let to = 0; to < size; to++) trials += tallies.counts[at * size + to];

    let level = 0;
    let effect = 0;
    let slot = (at - tallies.start[person]) * posterior.length;
    for (let node = 0; node < posterior.length; node++, slot++) {
      // The gradient in η is the reward seen, less the reward expected.
      let surprise = 0;
      for (let to = size > 2 ? 0 : 1; to < size; to++) {
        const excess =
          posterior[node] * (tallies.counts[at * size + to] - trials * rows[slot * size + to]);
        surprise += (excess * to) / (size - 1);
        if (size > 2) gradients[shapeRow + to] += excess;
        if (size > 2 && called) gradients[shapeRow + size * size + to] += excess;
      }
      const throughLevel = called ? surprise * dynamics.activeSlope(passive[slot]) : surprise;
      byNode[node * SCORES + LEVEL] += throughLevel;
      byNode[node * SCORES + HOLD] += throughLevel * height;
      level += throughLevel;
      if (!called) continue;
      byNode[node * SCORES + EFFECT] += surprise;
      byNode[node * SCORES + EFFECT_HOLD] += surprise * height;
      gradients[own + bend] += surprise * passive[slot];
      gradients[own + bend + 1] += surprise * passive[slot] ** 2;
      effect += surprise;
    }
    const spell = tallies.spell[at];
    this.byScore[LEVEL][spell] += level;
    this.byScore[HOLD][spell] += level * height;
    this.byScore[EFFECT][spell] += effect;
    this.byScore[EFFECT_HOLD][spell] += effect * height;
    this.addKnown(own, CONSTANT, level, effect, height);
    const first = tallies.firstState[person];
    this.addKnown(own, FIRST_STATE, level * first, effect * first, height);
    this.addKnown(own, TENURE, level * tallies.tenure[at], effect * tallies.tenure[at], height);
  }

  private addKnown(
    own: number,
    covariate: number,
    level: number,
    effect: number,
    height: number,
  ): void {
    const at = own + covariate * SCORES;
    this.gradients[at + LEVEL] += level;
    this.gradients[at + HOLD] += level * height;
    this.gradients[at + EFFECT] += effect;
    this.gradients[at + EFFECT_HOLD] += effect * height;
  }

  private addNodes({ typeShares }: Dynamics, person: number): void {
    const { posterior, byNode, gradients } = this;
    const { nodes, typeLogits, size } = this.layout;
    const own = person * size;
    for (let node = 0; node < nodes.count; node++) {
      gradients[own + typeLogits + nodes.type[node]] += posterior[node];
      for (let k = 0; k < nodes.width; k++) {
        const covariate = nodes.covariates[node * nodes.width + k];
        if (covariate === 0) continue;
        for (let score = 0; score < SCORES; score++) {
          gradients[own + (KNOWN + k) * SCORES + score] +=
            covariate * byNode[node * SCORES + score];
        }
      }
    }
    for (let type = 0; type < typeShares.length; type++) {
      gradients[own + typeLogits + type] -= typeShares[type];
    }
  }
}
