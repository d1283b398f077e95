import { engagementRewards, rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { restingValues } from '../bandit/policy-system.js';
import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { startsByPerson, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import type { DynamicsModel } from '../contracts/model.js';

/** People per call to a model. It bounds memory, which would otherwise grow as S² per row. */
const CHUNK = 2000;
const LEAST_CHANCE = 1e-12;

/** An outcome of each transition: what happened, and its predicted mean and variance by action. */
export interface Outlook {
  readonly seen: Float32Array;
  readonly means: readonly [quiet: Float32Array, called: Float32Array];
  readonly variances: readonly [quiet: Float32Array, called: Float32Array];
}

/** What a model says of each of a cohort's transitions, from what was known before it. */
export interface Forecast {
  /** The index of the state that the person was in. */
  readonly score: Float32Array;
  /** Minus the log of the chance given to what happened. */
  readonly logLoss: Float32Array;
  /** The next period's reward. */
  readonly next: Outlook;
  /** The next state's discounted value if no call follows. */
  readonly longRun: Outlook;
}

function columnsOf({ score, logLoss, next, longRun }: Forecast): Float32Array[] {
  const outlooks = [next, longRun].flatMap(({ seen, means, variances }) => [
    seen,
    ...means,
    ...variances,
  ]);
  return [score, logLoss, ...outlooks];
}

function emptyOutlook(count: number): Outlook {
  const column = (): Float32Array => new Float32Array(count);
  return { seen: column(), means: [column(), column()], variances: [column(), column()] };
}

function emptyForecast(count: number): Forecast {
  const [score, logLoss] = [new Float32Array(count), new Float32Array(count)];
  return { score, logLoss, next: emptyOutlook(count), longRun: emptyOutlook(count) };
}

/** Fills an outlook from `first` on. `worth` has shape [transition][state], or just [state]. */
function describe(
  outlook: Outlook,
  first: number,
  rows: Transitions,
  arms: Arms,
  worth: Float64Array,
): void {
  const { stateCount: size, transitions } = arms;
  for (let i = 0; i < rows.row.length; i++) {
    const offset = (i * size) % worth.length;
    outlook.seen[first + i] = worth[offset + rows.to[i]];
    for (let action = 0; action < 2; action++) {
      const row = rowOffset(size, i, action, rows.from[i]);
      let mean = 0;
      let square = 0;
      for (let to = 0; to < size; to++) {
        mean += transitions[row + to] * worth[offset + to];
        square += transitions[row + to] * worth[offset + to] * worth[offset + to];
      }
      outlook.means[action][first + i] = mean;
      outlook.variances[action][first + i] = Math.max(0, square - mean * mean);
    }
  }
}

/** `arms` has one arm for each transition. */
export function longRunOutlook(rows: Transitions, arms: Arms, discount: number): Outlook {
  const outlook = emptyOutlook(rows.row.length);
  describe(outlook, 0, rows, arms, restingValues(arms, discount));
  return outlook;
}

/** Forecasts the transitions of `people`, given in ascending order, person after person. */
export function forecast(
  model: DynamicsModel,
  cohort: Cohort,
  discount: number,
  people: Int32Array = Int32Array.from(cohort.ids.keys()),
): Forecast {
  const size = cohort.stateCount;
  const chunks = Array.from({ length: Math.ceil(people.length / CHUNK) }, (_, k) => {
    const part = subCohort(cohort, people.subarray(k * CHUNK, (k + 1) * CHUNK));
    return { part, rows: transitionsOf(part) };
  });
  const result = emptyForecast(chunks.reduce((count, { rows }) => count + rows.row.length, 0));

  let at = 0;
  for (const { part, rows } of chunks) {
    const arms = model.transitions(part, rows);
    const { indices } = model.indices(part, rows, discount);
    describe(result.next, at, rows, arms, engagementRewards(size));
    describe(result.longRun, at, rows, arms, restingValues(arms, discount));
    for (let i = 0; i < rows.row.length; i++, at++) {
      const chance =
        arms.transitions[rowOffset(size, i, rows.action[i], rows.from[i]) + rows.to[i]];
      result.score[at] = indices[i * size + rows.from[i]];
      result.logLoss[at] = -Math.log(Math.max(chance, LEAST_CHANCE));
    }
  }
  return result;
}

/** A forecast of some people, by a model that did not learn from them. */
export interface HeldOutPart {
  readonly people: Int32Array;
  readonly forecast: Forecast;
}

/** Joins parts into one forecast of all transitions. `folds` names the part that speaks for each person. */
export function joinForecasts(
  all: Transitions,
  folds: Uint8Array,
  parts: readonly HeldOutPart[],
): Forecast {
  const start = startsByPerson(all, folds.length);
  const joined = emptyForecast(all.row.length);
  const targets = columnsOf(joined);
  parts.forEach((part, fold) => {
    columnsOf(part.forecast).forEach((source, column) => {
      let from = 0;
      for (const person of part.people) {
        for (let at = start[person]; at < start[person + 1]; at++, from++) {
          if (folds[person] === fold) targets[column][at] = source[from];
        }
      }
    });
  });
  return joined;
}
