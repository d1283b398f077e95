import { armSize, rowOffset } from '../../bandit/arms.js';
import { softmax } from '../../numeric/softmax.js';
import { CONSTANT, EFFECT, EFFECT_HOLD, FIRST_STATE, HOLD, KNOWN } from './layout.js';
import { LEVEL, SCORES, TENURE } from './layout.js';
import type { Layout } from './layout.js';

/** Log-odds beyond which a chance is as good as certain. It keeps every likelihood above 0. */
const MAX_LOG_ODDS = 25;

/** The equations of `layout.ts`, for one setting of the shared parameters. */
export class Dynamics {
  /** The prior chance of each type, and of each node. */
  readonly typeShares: Float64Array;
  readonly prior: Float64Array;
  /** Each node's part of the scores, shape [node][score]. */
  private readonly hidden: Float64Array;
  /** exp(shape), as [action][from][to]. */
  private readonly tilt: Float64Array;
  private readonly known = new Float64Array(SCORES);

  constructor(
    readonly layout: Layout,
    private readonly shared: Float64Array,
  ) {
    const { nodes, typeLogits, shape, stateCount } = layout;
    this.typeShares = shared.slice(typeLogits, shape);
    softmax(this.typeShares);
    this.prior = nodes.share.map((share, node) => share * this.typeShares[nodes.type[node]]);

    this.hidden = new Float64Array(nodes.count * SCORES).map((_, slot) => {
      const node = Math.floor(slot / SCORES);
      let total = 0;
      for (let k = 0; k < nodes.width; k++) {
        total +=
          nodes.covariates[node * nodes.width + k] * shared[(KNOWN + k) * SCORES + (slot % SCORES)];
      }
      return total;
    });

    const half = stateCount * stateCount;
    this.tilt = new Float64Array(armSize(stateCount)).map((_, slot) => {
      if (stateCount === 2) return 1;
      return Math.exp(shared[shape + (slot % half)] + (slot < half ? 0 : shared[shape + slot]));
    });
  }

  /** Turns to a spell, given its features' part of the scores, shape [score][spell]. */
  focus(scores: readonly Float64Array[], spell: number, firstState: number, tenure: number): void {
    const { shared } = this;
    for (let score = 0; score < SCORES; score++) {
      this.known[score] =
        scores[score][spell] +
        shared[CONSTANT * SCORES + score] +
        shared[FIRST_STATE * SCORES + score] * firstState +
        shared[TENURE * SCORES + score] * tenure;
    }
  }

  height(state: number): number {
    return state / (this.layout.stateCount - 1) - 0.5;
  }

  /** η0 */
  passiveLogOdds(node: number, height: number): number {
    const { known, hidden } = this;
    const at = node * SCORES;
    return known[LEVEL] + hidden[at + LEVEL] + height * (known[HOLD] + hidden[at + HOLD]);
  }

  /** η1, given η0. */
  activeLogOdds(node: number, height: number, passive: number): number {
    const { known, hidden, shared } = this;
    const { bend } = this.layout;
    const at = node * SCORES;
    const effect = known[EFFECT] + hidden[at + EFFECT];
    const effectHold = known[EFFECT_HOLD] + hidden[at + EFFECT_HOLD];
    return passive * (1 + shared[bend] + shared[bend + 1] * passive) + effect + height * effectHold;
  }

  /** dη1/dη0 */
  activeSlope(passive: number): number {
    return 1 + this.shared[this.layout.bend] + 2 * this.shared[this.layout.bend + 1] * passive;
  }

  /** Writes the distribution of the next state at `offset`. */
  writeRow(
    action: number,
    from: number,
    logOdds: number,
    rows: Float64Array,
    offset: number,
  ): void {
    const size = this.layout.stateCount;
    const step = Math.exp(Math.max(-MAX_LOG_ODDS, Math.min(MAX_LOG_ODDS, logOdds)) / (size - 1));
    if (size === 2) {
      rows[offset] = 1 / (1 + step);
      rows[offset + 1] = step / (1 + step);
      return;
    }
    const tilt = rowOffset(size, 0, action, from);
    let total = 0;
    for (let to = 0, odds = 1; to < size; to++, odds *= step) {
      total += rows[offset + to] = odds * this.tilt[tilt + to];
    }
    for (let to = 0; to < size; to++) rows[offset + to] /= total;
  }

  /** Writes the person's transitions at every node, as one arm each. */
  writeArms(transitions: Float64Array): void {
    const { stateCount, nodes } = this.layout;
    for (let node = 0; node < nodes.count; node++) {
      for (let from = 0; from < stateCount; from++) {
        const passive = this.passiveLogOdds(node, this.height(from));
        const active = this.activeLogOdds(node, this.height(from), passive);
        this.writeRow(0, from, passive, transitions, rowOffset(stateCount, node, 0, from));
        this.writeRow(1, from, active, transitions, rowOffset(stateCount, node, 1, from));
      }
    }
  }
}
