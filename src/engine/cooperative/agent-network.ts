import { applyNetwork, initialNetwork } from '../neural/network.js';
import type { Network } from '../neural/network.js';
import type { TensorFlow } from '../neural/tensorflow.js';
import { Trainer } from '../neural/trainer.js';
import type { Random } from '../numeric/random.js';

const HIDDEN_WIDTH = 32;
const LEARNING_RATE = 0.01;
/** A batch has about this many rows of one agent in one step. */
const BATCH_ROWS = 192;

export interface Shape {
  readonly agents: number;
  /** For each agent. */
  readonly inputs: number;
  readonly outputs: number;
}

/** How many joint steps make a batch. */
export function batchSteps(agents: number): number {
  return Math.min(32, Math.ceil(BATCH_ROWS / agents));
}

/** One network for all agents, which is told whom it answers for. It must be disposed. */
export class AgentNetwork {
  private readonly trainer: Trainer;
  /** The weights now. Learning replaces it, so a copy that is kept is a target network. */
  current: Network;

  constructor(
    tf: TensorFlow,
    private readonly shape: Shape,
    random: Random,
  ) {
    const widths = [shape.agents + shape.inputs, HIDDEN_WIDTH, shape.outputs];
    this.current = initialNetwork(widths, random);
    this.trainer = new Trainer(tf, this.current, { learningRate: LEARNING_RATE, weightDecay: 0 });
  }

  /** From [agent][input] to [agent][output]. */
  outputs(inputs: Float32Array, network = this.current): Float64Array {
    return applyNetwork(network, this.rowsOf([inputs]));
  }

  /**
   * One step of Adam. `slope` is given one agent's outputs in one of the steps, and writes the
   * gradient of that row's loss.
   */
  learn(
    steps: readonly Float32Array[],
    slope: (step: number, agent: number, outputs: Float32Array, into: Float32Array) => void,
  ): void {
    const { agents, outputs: width } = this.shape;
    const gradientAt = (outputs: Float32Array): Float32Array => {
      const gradient = new Float32Array(outputs.length);
      for (let row = 0, at = 0; at < outputs.length; row++, at += width) {
        const [given, into] = [outputs, gradient].map((all) => all.subarray(at, at + width));
        slope(Math.floor(row / agents), row % agents, given, into);
      }
      return gradient;
    };
    this.trainer.step({
      inputs: this.rowsOf(steps),
      // No caller reads the loss itself.
      loss: (outputs) => ({ value: NaN, gradient: () => gradientAt(outputs) }),
    });
    this.current = this.trainer.network();
  }

  dispose(): void {
    this.trainer.dispose();
  }

  private rowsOf(steps: readonly Float32Array[]): Float32Array {
    const { agents, inputs } = this.shape;
    const rows = new Float32Array(steps.length * agents * (agents + inputs));
    let at = 0;
    for (const step of steps) {
      for (let agent = 0; agent < agents; agent++, at += agents + inputs) {
        rows[at + agent] = 1;
        for (let k = 0; k < inputs; k++) rows[at + agents + k] = step[agent * inputs + k];
      }
    }
    return rows;
  }
}
