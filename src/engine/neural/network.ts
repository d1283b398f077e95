import type { Random } from '../numeric/random.js';

export interface Layer {
  /** Shape [input][output]. */
  readonly weights: Float64Array;
  readonly biases: Float64Array;
}

/** Dense layers with ReLU between them. One layer alone is a linear model. */
export type Network = readonly Layer[];

/**
 * `widths` runs from the inputs to the outputs. Hidden layers get He's initialisation. The last
 * starts at 0, so training begins from "features change nothing".
 */
export function initialNetwork(widths: readonly number[], random: Random): Network {
  return widths.slice(1).map((outputs, layer) => {
    const spread = layer === widths.length - 2 ? 0 : Math.sqrt(2 / widths[layer]);
    const weights = new Float64Array(widths[layer] * outputs).map(() => spread * random.normal());
    return { weights, biases: new Float64Array(outputs) };
  });
}

/**
 * Outputs, shape [row][output], for inputs of shape [row][input]. These plain loops let a saved model
 * plan without TensorFlow.js, and give each row the same bits whatever else is in the batch.
 */
export function applyNetwork(network: Network, inputs: Float32Array): Float64Array {
  const outputCount = network[network.length - 1].biases.length;
  const inputCount = network[0].weights.length / network[0].biases.length;
  const outputs = new Float64Array((inputs.length / inputCount) * outputCount);
  const activations = network.map(({ biases }) => biases.slice());

  for (let row = 0; row * inputCount < inputs.length; row++) {
    network.forEach(({ weights, biases }, layer) => {
      const next = activations[layer];
      next.set(biases);
      for (let i = 0; i * next.length < weights.length; i++) {
        const x =
          layer === 0 ? inputs[row * inputCount + i] : Math.max(0, activations[layer - 1][i]);
        if (x === 0) continue;
        for (let k = 0; k < next.length; k++) next[k] += x * weights[i * next.length + k];
      }
    });
    outputs.set(activations[network.length - 1], row * outputCount);
  }
  return outputs;
}

export function networkToWeights(network: Network): Record<string, Float64Array> {
  return Object.fromEntries(
    network.flatMap(({ weights, biases }, layer) => [
      [`weights${layer}`, weights],
      [`biases${layer}`, biases],
    ]),
  );
}

export function networkFromWeights(saved: Readonly<Record<string, Float64Array>>): Network {
  const network: Layer[] = [];
  for (let layer = 0; `weights${layer}` in saved; layer++) {
    network.push({ weights: saved[`weights${layer}`], biases: saved[`biases${layer}`] });
  }
  return network;
}
