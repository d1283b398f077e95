import { armSize } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Batch } from '../../neural/trainer.js';
import { softmax } from '../../numeric/softmax.js';
import type { Objective } from '../objectives/objective.js';

const LEAST_CHANCE = 1e-12;

/**
 * Turns a network's outputs into arms. The first half of a row holds the logits without a call, and
 * the second half what a call adds to them, so the rare calls borrow from the common quiet weeks.
 * `anchor` holds log-chances that are added on: one arm for each row, or one for all.
 */
export function armsFromOutputs(
  outputs: Float32Array | Float64Array,
  stateCount: number,
  anchor: Float64Array,
): Arms {
  const size = armSize(stateCount);
  const half = size / 2;
  const transitions = new Float64Array(outputs.length);
  for (let first = 0; first < outputs.length; first += size) {
    const base = first % anchor.length;
    for (let k = 0; k < half; k++) {
      transitions[first + k] = anchor[base + k] + outputs[first + k];
      transitions[first + half + k] =
        anchor[base + half + k] + outputs[first + k] + outputs[first + half + k];
    }
  }
  for (let row = 0; row < transitions.length; row += stateCount)
    softmax(transitions, row, stateCount);
  return { stateCount, transitions };
}

export function anchorAt({ transitions }: Arms): Float64Array {
  return transitions.map((chance) => Math.log(chance + LEAST_CHANCE));
}

/** Takes a gradient in the transitions back through `armsFromOutputs`. */
export function outputGradient(
  { stateCount, transitions }: Arms,
  upstream: Float64Array,
): Float32Array {
  const half = armSize(stateCount) / 2;
  const gradient = new Float32Array(transitions.length);
  for (let row = 0; row < gradient.length; row += stateCount) {
    let centre = 0;
    for (let i = row; i < row + stateCount; i++) centre += transitions[i] * upstream[i];
    for (let i = row; i < row + stateCount; i++)
      gradient[i] = transitions[i] * (upstream[i] - centre);
  }
  for (let first = 0; first < gradient.length; first += 2 * half) {
    for (let i = first; i < first + half; i++) gradient[i] += gradient[i + half];
  }
  return gradient;
}

/** Joins an objective on arms to the network that predicts them. */
export function batchOf(
  inputs: Float32Array,
  stateCount: number,
  anchor: Float64Array,
  objective: Objective,
): Batch {
  return {
    inputs,
    loss(outputs) {
      const arms = armsFromOutputs(outputs, stateCount, anchor);
      const loss = objective(arms);
      return { value: loss.value, gradient: () => outputGradient(arms, loss.gradient()) };
    },
  };
}
