import type { Belief } from '../bandit/decomposed-ucb.js';
import { GaussianProcess, KERNELS } from '../numeric/gaussian-process.js';
import { sum } from '../numeric/statistics.js';

/** A site's mean engagement while a candidate was in force, and that mean's sampling variance. */
export interface Reading {
  readonly candidate: number;
  readonly engagement: number;
  readonly variance: number;
}

/** In units of the candidates' range. */
const LENGTH_SCALES = [0.15, 0.4, 1];
/** How far the setting may move engagement. */
const AMPLITUDES = [0.01, 0.03, 0.1];
/** How far engagement may move between rounds for other reasons. */
const DRIFTS = [0.003, 0.01, 0.03];
/** A site's level is unknown: anywhere from 0 to 1. */
const LEVEL = { mean: 0.5, variance: 0.25 };

function fitsTo(values: readonly number[], readings: readonly Reading[]): GaussianProcess[] {
  const range = Math.max(...values) - Math.min(...values);
  return LENGTH_SCALES.flatMap((length) =>
    AMPLITUDES.flatMap((amplitude) =>
      DRIFTS.map((drift) => {
        const process = new GaussianProcess(
          values.length,
          (a, b) =>
            LEVEL.variance +
            amplitude ** 2 * KERNELS.matern((values[a] - values[b]) / (length * range)),
        );
        for (const { candidate, engagement, variance } of readings) {
          process.observe(candidate, engagement - LEVEL.mean, variance + drift ** 2);
        }
        return process;
      }),
    ),
  );
}

/**
 * How one site's engagement depends on a setting with these values. A few rounds cannot settle a
 * kernel, so a grid of them is averaged by their evidence.
 */
export function responseTo(values: readonly number[], readings: readonly Reading[]): Belief {
  const fits = fitsTo(values, readings);
  const best = Math.max(...fits.map(({ logEvidence }) => logEvidence));
  const odds = fits.map(({ logEvidence }) => Math.exp(logEvidence - best));
  const average = (of: (fit: GaussianProcess) => number): number =>
    sum(fits.map((fit, k) => odds[k] * of(fit))) / sum(odds);

  const centre = Float64Array.from(values, (_, x) => average(({ mean }) => mean[x]));
  return {
    mean: centre.map((value) => LEVEL.mean + value),
    variance: centre.map((value, x) =>
      average(({ mean, variance }) => variance[x] + (mean[x] - value) ** 2),
    ),
  };
}
