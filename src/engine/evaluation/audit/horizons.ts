import type { Cohort } from '../../cohort/cohort.js';
import type { Factor } from '../../cohort/encoding.js';
import { positionsWhere } from '../../cohort/folds.js';
import { UNKNOWN } from '../../cohort/history.js';
import { LeastSquares, predict } from '../../numeric/least-squares.js';
import type { DesignRow } from '../../numeric/least-squares.js';
import { callEffects } from '../doubly-robust.js';
import type { Effects } from '../doubly-robust.js';
import type { Forecast } from '../forecast.js';
import { pickLog } from '../log.js';
import type { Log } from '../log.js';

/** The regression's columns, ahead of the covariates' bands. */
const FORECAST_COLUMNS = 8;

/** The rows of a log that are followed by `horizon` observed periods, and what those held. */
export interface Windows {
  readonly log: Log;
  /** The sum of their rewards. */
  readonly engaged: Float32Array;
  /** The later listings that could bear on that sum. */
  readonly listings: Float32Array;
}

export function windowsOf({ history, stateCount }: Cohort, log: Log, horizon: number): Windows {
  const { start, period, state, action } = history;
  const isWhole = (i: number): boolean => {
    const last = log.row[i] + horizon;
    if (last >= start[log.person[i] + 1] || period[last] !== log.period[i] + horizon) return false;
    for (let row = log.row[i] + 1; row <= last; row++) if (state[row] === UNKNOWN) return false;
    return true;
  };
  const chosen = positionsWhere(log.row.length, isWhole);
  const engaged = new Float32Array(chosen.length);
  const listings = new Float32Array(chosen.length);
  chosen.forEach((i, k) => {
    for (let step = 1; step <= horizon; step++) {
      engaged[k] += state[log.row[i] + step] / (stateCount - 1);
      if (step < horizon && action[log.row[i] + step] === 1) listings[k]++;
    }
  });
  return { log: pickLog(log, chosen), engaged, listings };
}

/** Describes a row, under either action, by what was known before it. The result is reused. */
function describer(
  log: Log,
  { next, longRun }: Forecast,
  bands: readonly Factor[],
): (i: number, action: number) => DesignRow {
  const values = new Float64Array(FORECAST_COLUMNS + bands.length);
  const columns = Int32Array.from(values.keys());
  const row = { columns, values };
  return (i, action) => {
    const at = log.position[i];
    values[0] = 1;
    values[1] = log.from[i];
    values[2] = next.means[0][at];
    values[3] = longRun.means[0][at];
    values[4] = log.propensity[i];
    values[5] = action;
    values[6] = action * (next.means[1][at] - next.means[0][at]);
    values[7] = action * log.propensity[i];
    for (let k = 0, first = FORECAST_COLUMNS; k < bands.length; first += bands[k++].width) {
      columns[FORECAST_COLUMNS + k] = first + bands[k].slot[i];
      values[FORECAST_COLUMNS + k] = bands[k].value[i];
    }
    return row;
  };
}

/** The mean squared miss among rows of the same state. */
function residualVariances(log: Log, miss: (i: number) => number): Float32Array {
  const squares: number[] = [];
  const counts: number[] = [];
  log.from.forEach((state, i) => {
    squares[state] = (squares[state] ?? 0) + miss(i) ** 2;
    counts[state] = (counts[state] ?? 0) + 1;
  });
  return new Float32Array(log.from.length).map(
    (_, i) => squares[log.from[i]] / counts[log.from[i]],
  );
}

/**
 * The effect of listing now on `seen`, a sum over later periods, with later lists drawn as they
 * were. It is predicted by a regression on the one-period forecasts and on the covariates'
 * `bands` for the log's rows, fitted on the other folds.
 */
export function windowEffects(
  log: Log,
  seen: Float32Array,
  forecast: Forecast,
  folds: Uint8Array,
  bands: readonly Factor[],
): Effects {
  const describe = describer(log, forecast, bands);
  const size = bands.reduce((total, { width }) => total + width, FORECAST_COLUMNS);
  const foldCount = folds.reduce((a, b) => Math.max(a, b)) + 1;
  const fits = Array.from({ length: foldCount }, () => new LeastSquares(size));
  seen.forEach((outcome, i) => {
    const row = describe(i, log.action[i]);
    for (let fold = 0; fold < foldCount; fold++) {
      if (fold !== folds[log.person[i]]) fits[fold].add(row, outcome);
    }
  });
  const weights = fits.map((fit) => fit.fit().weights);
  const most = seen.reduce((a, b) => Math.max(a, b));
  const expected = (action: number): Float32Array =>
    seen.map((_, i) => {
      const guess = predict(weights[folds[log.person[i]]], describe(i, action));
      return Math.max(0, Math.min(most, guess));
    });
  const means = [expected(0), expected(1)] as const;
  const variance = residualVariances(log, (i) => seen[i] - means[log.action[i]][i]);
  const position = log.position.map((_, i) => i);
  return callEffects({ ...log, position }, { seen, means, variances: [variance, variance] });
}
