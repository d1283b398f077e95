/** Proximal policy optimisation (Schulman et al., 2017), in pieces that any actor and critic can use. */
import type { Random } from '../numeric/random.js';
import { mean } from '../numeric/statistics.js';
import type { Batch, Trainer } from './trainer.js';

/** A number, and its slope in each of one row's outputs. */
export interface Sloped {
  readonly value: number;
  readonly slopes: readonly number[];
}

/** What an actor's outputs say of an action that was taken. */
export interface Likelihood {
  readonly logChance: Sloped;
  readonly entropy: Sloped;
}

export function logSoftmax(logits: readonly number[]): number[] {
  const largest = Math.max(...logits);
  const total = logits.reduce((soFar, logit) => soFar + Math.exp(logit - largest), 0);
  const shift = largest + Math.log(total);
  return logits.map((logit) => logit - shift);
}

/** One of several actions, chosen by softmax. */
export function categorical(logits: readonly number[], action: number): Likelihood {
  const logs = logSoftmax(logits);
  const chances = logs.map(Math.exp);
  const entropy = chances.reduce((soFar, chance, k) => soFar - chance * logs[k], 0);
  return {
    logChance: { value: logs[action], slopes: chances.map((p, k) => Number(k === action) - p) },
    entropy: { value: entropy, slopes: chances.map((p, k) => -p * (logs[k] + entropy)) },
  };
}

/**
 * A vector of independent normals. `outputs` are their means and then the logarithms of their
 * standard deviations. Constants, which change no ratio or slope, are left out.
 */
export function gaussian(outputs: readonly number[], action: readonly number[]): Likelihood {
  const logSpreads = outputs.slice(action.length);
  const scores = action.map((x, k) => (x - outputs[k]) / Math.exp(logSpreads[k]));
  return {
    logChance: {
      value: scores.reduce((soFar, z, k) => soFar - z ** 2 / 2 - logSpreads[k], 0),
      slopes: [
        ...scores.map((z, k) => z / Math.exp(logSpreads[k])),
        ...scores.map((z) => z ** 2 - 1),
      ],
    },
    entropy: {
      value: logSpreads.reduce((soFar, logSpread) => soFar + logSpread, 0),
      slopes: outputs.map((_, k) => Number(k >= action.length)),
    },
  };
}

/**
 * −min(ρA, clip(ρ, 1 − ε, 1 + ε)A) − τH, where ρ is the action's chance now over its chance when it
 * was taken.
 */
export function clippedSurrogate(
  { logChance, entropy }: Likelihood,
  taken: { readonly logChance: number; readonly advantage: number },
  { clip, temperature }: { readonly clip: number; readonly temperature: number },
): Sloped {
  const ratio = Math.exp(logChance.value - taken.logChance);
  const held = taken.advantage > 0 ? Math.min(ratio, 1 + clip) : Math.max(ratio, 1 - clip);
  const pull = held === ratio ? ratio * taken.advantage : 0;
  return {
    value: -held * taken.advantage - temperature * entropy.value,
    slopes: logChance.slopes.map((slope, k) => -pull * slope - temperature * entropy.slopes[k]),
  };
}

/** Trajectories that ran side by side. */
export interface Lanes {
  /** Shape [step][lane]. */
  readonly rewards: ArrayLike<number>;
  /** Of each state, with one more step for where the lanes ended. */
  readonly values: ArrayLike<number>;
  /** What each step was expected to bring: by default its state's value, or else its action's. */
  readonly expected?: ArrayLike<number>;
}

/**
 * Generalised advantage estimates: Σ (γκ)ᵏ δ(t + k), with δ = reward + γ × next value − expected.
 * Added to what was expected, they are the critic's targets.
 */
export function advantages(
  { rewards, values, expected = values }: Lanes,
  { discount, trace }: { readonly discount: number; readonly trace: number },
): Float64Array {
  const lanes = values.length - rewards.length;
  const sums = new Float64Array(values.length);
  for (let row = rewards.length - 1; row >= 0; row--) {
    const error = rewards[row] + discount * values[row + lanes] - expected[row];
    sums[row] = error + discount * trace * sums[row + lanes];
  }
  return sums.subarray(0, rewards.length);
}

/** Rows of experience, each with a loss of its own. */
export interface Experience {
  readonly rows: number;
  /** Shape [row][input]. Rows past the last are ignored. */
  readonly inputs: Float32Array;
  readonly width: number;
  loss(outputs: number[], row: number): Sloped;
}

function batchOf(experience: Experience, rows: Int32Array): Batch {
  const { width } = experience;
  const inputs = new Float32Array(rows.length * width);
  rows.forEach((row, i) => {
    for (let k = 0; k < width; k++) inputs[i * width + k] = experience.inputs[row * width + k];
  });
  return {
    inputs,
    loss(outputs) {
      const gradient = new Float32Array(outputs.length);
      let total = 0;
      rows.forEach((row, i) => {
        const { value, slopes } = experience.loss(
          rowOf(outputs, i, outputs.length / rows.length),
          row,
        );
        total += value;
        slopes.forEach((slope, k) => (gradient[i * slopes.length + k] = slope / rows.length));
      });
      return { value: total / rows.length, gradient: () => gradient };
    },
  };
}

export function rowOf(table: ArrayLike<number>, row: number, width: number): number[] {
  const values = [];
  for (let k = 0; k < width; k++) values.push(table[row * width + k]);
  return values;
}

/** One pass over the rows in random order, in so many steps. Returns the mean loss. */
export function descend(
  trainer: Trainer,
  experience: Experience,
  steps: number,
  random: Random,
): number {
  const order = random.sample(experience.rows);
  const size = Math.ceil(order.length / steps);
  const losses = [];
  for (let start = 0; start < order.length; start += size) {
    losses.push(trainer.step(batchOf(experience, order.subarray(start, start + size))));
  }
  return mean(losses);
}
