import type { GradSaveFunc, Optimizer, Tensor, Tensor2D, Variable } from '@tensorflow/tfjs';
import type { Network } from './network.js';
import type { TensorFlow } from './tensorflow.js';

/** Rows of inputs, with a loss on the network's outputs that is worked out outside TensorFlow.js. */
export interface Batch {
  /** Shape [row][input]. */
  readonly inputs: Float32Array;
  /** `outputs` and the gradient have shape [row][output]. */
  loss(outputs: Float32Array): { value: number; gradient(): Float32Array };
}

export interface StepSettings {
  readonly learningRate: number;
  /** Adds half this times each squared weight to the loss. Biases are free. */
  readonly weightDecay: number;
}

/** A network's variables and their Adam state. It holds TensorFlow.js memory until disposed. */
export class Trainer {
  private readonly layers: { weights: Variable; biases: Variable }[];
  private readonly optimiser: Optimizer;

  constructor(
    private readonly tf: TensorFlow,
    network: Network,
    private readonly settings: StepSettings,
  ) {
    const variable = (values: Float64Array, shape: number[]): Variable =>
      tf.tidy(() => tf.variable(tf.tensor(Float32Array.from(values), shape)));
    this.layers = network.map(({ weights, biases }) => ({
      weights: variable(weights, [weights.length / biases.length, biases.length]),
      biases: variable(biases, [biases.length]),
    }));
    this.optimiser = tf.train.adam(settings.learningRate);
  }

  /** Takes one step down a batch's loss, and returns the loss before it. */
  step(batch: Batch): number {
    const { tf, layers } = this;
    let loss = NaN;
    const outsideLoss = tf.customGrad((outputs) => {
      const { shape } = outputs as Tensor;
      const result = batch.loss((outputs as Tensor).dataSync<'float32'>());
      loss = result.value;
      // This loss is the root of the graph, so the gradient that reaches it is 1.
      return { value: tf.scalar(loss), gradFunc: () => tf.tensor(result.gradient(), shape) };
    });
    tf.tidy(() => {
      const inputs = this.inputsOf(batch);
      const variables = layers.flatMap(({ weights, biases }) => [weights, biases]);
      const { grads } = tf.variableGrads(() => outsideLoss(this.forward(inputs)), variables);
      for (const { weights } of layers) {
        grads[weights.name] = tf.add(
          grads[weights.name],
          tf.mul(weights, this.settings.weightDecay),
        );
      }
      this.optimiser.applyGradients(variables.map(({ name }) => ({ name, tensor: grads[name] })));
    });
    return loss;
  }

  /** From now on, steps are this share of the size that they began with. */
  slowTo(share: number): void {
    // Adam reads its rate at every step, but has no setter for it.
    Object.assign(this.optimiser, { learningRate: share * this.settings.learningRate });
  }

  outputs(batch: Pick<Batch, 'inputs'>): Float32Array {
    return this.tf.tidy(() => this.forward(this.inputsOf(batch)).dataSync<'float32'>());
  }

  network(): Network {
    return this.layers.map(({ weights, biases }) => ({
      weights: Float64Array.from(weights.dataSync()),
      biases: Float64Array.from(biases.dataSync()),
    }));
  }

  dispose(): void {
    this.optimiser.dispose();
    this.tf.dispose(this.layers);
  }

  /** Copied in for each use, so that a stream of fresh batches leaves nothing behind. */
  private inputsOf({ inputs }: Pick<Batch, 'inputs'>): Tensor2D {
    const width = this.layers[0].weights.shape[0];
    return this.tf.tensor2d(inputs, [inputs.length / width, width]);
  }

  private forward(inputs: Tensor): Tensor {
    const { tf } = this;
    return this.layers.reduce(
      (x, { weights, biases }, layer) =>
        tf.add(this.product(layer === 0 ? x : tf.relu(x), weights), biases),
      inputs,
    );
  }

  /**
   * matMul, with its gradient written as plain products of explicit transposes. On wasm, only those
   * reach the vectorised kernel.
   */
  private product(x: Tensor, weights: Tensor): Tensor {
    const { tf } = this;
    return tf.customGrad((...args) => {
      (args[2] as GradSaveFunc)([x, weights]);
      return {
        value: tf.matMul(x, weights),
        gradFunc: (dy: Tensor, [savedX, savedWeights]: Tensor[]) => [
          tf.matMul(dy, tf.transpose(savedWeights)),
          tf.transpose(tf.matMul(tf.transpose(dy), savedX)),
        ],
      };
    })(x, weights);
  }
}
