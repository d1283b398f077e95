import { addScaled, factorise, mirror, solve } from './linear.js';
import { sigmoid } from './statistics.js';

/** Columns of which each row uses one: `value` at `slot`. */
export interface SparseColumns {
  readonly width: number;
  readonly slot: Uint16Array;
  readonly value: Float32Array;
}

const MAX_STEPS = 25;
/** In log-odds. Newton's method overshoots on rare outcomes, so no weight moves further at once. */
const LONGEST_STEP = 1.5;
const SETTLED = 1e-3;

/**
 * Each row's fitted chance under a logistic regression, by Newton's method. `precisions` gives each
 * block's normal prior on its weights.
 */
export function fitLogistic(
  blocks: readonly SparseColumns[],
  precisions: readonly number[],
  outcomes: ArrayLike<number>,
  offset: number,
): Float64Array {
  const prior = blocks.flatMap(({ width }, k) => new Array<number>(width).fill(precisions[k]));
  const size = prior.length;
  const weights = new Float64Array(size);
  const chances = new Float64Array(outcomes.length);
  const columns = new Int32Array(blocks.length);
  const inputs = new Float64Array(blocks.length);

  for (let round = 0; round < MAX_STEPS; round++) {
    const step = weights.map((weight, i) => -prior[i] * weight);
    const curvature = new Float64Array(size * size);
    for (let row = 0; row < chances.length; row++) {
      let logOdds = offset;
      for (let k = 0, first = 0; k < blocks.length; first += blocks[k++].width) {
        columns[k] = first + blocks[k].slot[row];
        inputs[k] = blocks[k].value[row];
        logOdds += inputs[k] * weights[columns[k]];
      }
      const chance = (chances[row] = sigmoid(logOdds));
      for (let k = 0; k < blocks.length; k++) {
        step[columns[k]] += inputs[k] * (outcomes[row] - chance);
        const spread = inputs[k] * chance * (1 - chance);
        for (let j = k; j < blocks.length; j++)
          curvature[columns[k] * size + columns[j]] += spread * inputs[j];
      }
    }
    for (let i = 0; i < size; i++) curvature[i * size + i] += prior[i];
    mirror(curvature, size);
    factorise(curvature, size);
    solve(curvature, size, step);
    const length = step.reduce((longest, value) => Math.max(longest, Math.abs(value)), 0);
    if (length < SETTLED) break;
    addScaled(weights, Math.min(1, LONGEST_STEP / length), step);
  }
  return chances;
}
