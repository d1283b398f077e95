import { rowOffset } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { beliefIndices } from '../../bandit/collapsing-arm.js';
import { beliefIndexGradient } from '../../bandit/collapsing-gradient.js';
import type { Indexer } from '../objectives/soft-policy.js';

/**
 * The distinct beliefs that some histories pass through. A root is an arm seen in a state, and a
 * child is its parent one period later, after an action. Parents come before their children.
 */
export class BeliefTree {
  readonly arm: number[] = [];
  /** −1 for a root. */
  private readonly parent: number[] = [];
  /** A root's state, or the action that led to a child. */
  private readonly step: number[] = [];
  /** Keyed by 2 × parent + action, and roots below 0. */
  private readonly nodes = new Map<number, number>();

  constructor(private readonly stateCount: number) {}

  seen(arm: number, state: number): number {
    return this.node(-1 - (arm * this.stateCount + state), arm, -1, state);
  }

  after(parent: number, action: number): number {
    return this.node(2 * parent + action, this.arm[parent], parent, action);
  }

  /** Shape [node][state]. */
  beliefs({ stateCount: size, transitions }: Arms): Float64Array {
    const { arm, parent, step } = this;
    const chances = new Float64Array(arm.length * size);
    for (let node = 0; node < arm.length; node++) {
      if (parent[node] < 0) {
        chances[node * size + step[node]] = 1;
        continue;
      }
      for (let from = 0; from < size; from++) {
        const row = rowOffset(size, arm[node], step[node], from);
        const chance = chances[parent[node] * size + from];
        for (let to = 0; to < size; to++)
          chances[node * size + to] += chance * transitions[row + to];
      }
    }
    return chances;
  }

  /** Takes a gradient in the beliefs, which it uses up, back to the transitions, and adds it to `gradient`. */
  pullBack(
    { stateCount: size, transitions }: Arms,
    chances: Float64Array,
    upstream: Float64Array,
    gradient: Float64Array = new Float64Array(transitions.length),
  ): Float64Array {
    const { arm, parent, step } = this;
    for (let node = arm.length - 1; node >= 0; node--) {
      if (parent[node] < 0) continue;
      for (let from = 0, at = parent[node] * size; from < size; from++, at++) {
        const row = rowOffset(size, arm[node], step[node], from);
        for (let to = 0; to < size; to++) {
          gradient[row + to] += chances[at] * upstream[node * size + to];
          upstream[at] += transitions[row + to] * upstream[node * size + to];
        }
      }
    }
    return gradient;
  }

  /** The Whittle index of each of some nodes, which depends on the arms through its belief as well. */
  indexer(nodes: Int32Array): Indexer {
    const size = this.stateCount;
    const arm = nodes.map((node) => this.arm[node]);
    const slotOf = (slot: number): number => nodes[Math.floor(slot / size)] * size + (slot % size);
    return (arms, discount) => {
      const all = this.beliefs(arms);
      const beliefs = {
        arm,
        chances: new Float64Array(nodes.length * size).map((_, slot) => all[slotOf(slot)]),
      };
      const scores = beliefIndices(arms, beliefs, discount);
      const gradient = (upstream: Float64Array): Float64Array => {
        const { inArms, inBeliefs } = beliefIndexGradient(
          arms,
          beliefs,
          discount,
          scores,
          upstream,
        );
        const inAll = new Float64Array(all.length);
        inBeliefs.forEach((slope, slot) => (inAll[slotOf(slot)] += slope));
        return this.pullBack(arms, all, inAll, inArms);
      };
      return { scores, gradient };
    };
  }

  private node(key: number, arm: number, parent: number, step: number): number {
    const known = this.nodes.get(key);
    if (known !== undefined) return known;
    this.nodes.set(key, this.arm.length);
    this.parent.push(parent);
    this.step.push(step);
    return this.arm.push(arm) - 1;
  }
}
