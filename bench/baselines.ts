import type { Tensor, Tensor1D } from '@tensorflow/tfjs';
import { rowOffset } from '../src/engine/bandit/arms.js';
import type { Arms } from '../src/engine/bandit/arms.js';
import type { TensorFlow } from '../src/engine/neural/tensorflow.js';

const TOLERANCE = 1e-9;
const SINKHORN_ROUNDS = 100;

/** One Gauss–Seidel sweep. Returns the largest change, and leaves each state's advantage of resting. */
function sweep(
  arms: Arms,
  arm: number,
  subsidy: number,
  discount: number,
  values: Float64Array,
  resting: Float64Array,
): number {
  const { stateCount: size, transitions } = arms;
  let change = 0;
  for (let from = 0; from < size; from++) {
    const row = rowOffset(size, arm, 0, from);
    let passive = 0;
    let active = 0;
    for (let to = 0; to < size; to++) {
      passive += transitions[row + to] * values[to];
      active += transitions[row + size * size + to] * values[to];
    }
    resting[from] = subsidy + discount * (passive - active);
    const value = from / (size - 1) + discount * active + Math.max(0, resting[from]);
    change = Math.max(change, Math.abs(value - values[from]));
    values[from] = value;
  }
  return change;
}

/** The first `count` indices the usual way: bisection, with value iteration warm from the last step. */
export function indicesByBisection(arms: Arms, discount: number, count: number): Float64Array {
  const size = arms.stateCount;
  const [values, resting] = [new Float64Array(size), new Float64Array(size)];
  return new Float64Array(count).map((_, slot) => {
    let high = 1 / (1 - discount);
    let low = -high;
    while (high - low > TOLERANCE) {
      const subsidy = (low + high) / 2;
      while (sweep(arms, Math.floor(slot / size), subsidy, discount, values, resting) > TOLERANCE);
      if (resting[slot % size] > 0) high = subsidy;
      else low = subsidy;
    }
    return low;
  });
}

/** Soft top-k as entropic transport onto two points, by Sinkhorn's iteration, and its gradient. */
export function sinkhornGradient(
  tf: TensorFlow,
  scores: Tensor1D,
  upstream: Tensor1D,
  k: number,
  temperature: number,
): Float32Array {
  const count = scores.size;
  const loss = (x: Tensor): Tensor => {
    const kernel = tf.exp(tf.div(x, temperature));
    let listed: Tensor = tf.scalar(1);
    let unlisted: Tensor = tf.scalar(1);
    const rowScales = (): Tensor => tf.div(1, tf.add(tf.mul(kernel, listed), unlisted));
    for (let round = 0; round < SINKHORN_ROUNDS; round++) {
      const rows = rowScales();
      listed = tf.div(k, tf.sum(tf.mul(rows, kernel)));
      unlisted = tf.div(count - k, tf.sum(rows));
    }
    return tf.sum(tf.mul(upstream, tf.mul(rowScales(), tf.mul(kernel, listed))));
  };
  return tf.tidy(() => tf.grad(loss)(scores).dataSync<'float32'>());
}
