import { InputError } from '../input-error.js';
import { arrangeHistory, MAX_STATES, pickRows, rowsBetween, UNKNOWN } from './history.js';
import type { History, HistoryRows } from './history.js';
import { byName, compareText, pickPeople } from './people.js';
import type { People } from './people.js';
import type { Calendar } from './periods.js';

const BATCH_SIZE = 20_000;

/**
 * A program's people and their histories. People are sorted by id and features by name, so that
 * nothing computed from a cohort depends on the order of a file. A "person" is a position in `ids`.
 * It is plain data, and so can be sent to another thread.
 */
export interface Cohort extends People {
  readonly history: History;
  readonly stateCount: number;
  readonly calendar: Calendar;
}

export interface CohortSettings {
  /** By default, one more than the highest state seen, and at least 2. */
  readonly stateCount?: number;
  readonly calendar?: Calendar;
}

/** The positions of `ids`, in the order in which a cohort holds those people. */
export function cohortOrder(ids: readonly string[]): Int32Array {
  return Int32Array.from(ids.map((_, i) => i).sort((a, b) => compareText(ids[a], ids[b])));
}

/** The inverse of an order: where each position ends up. */
function placesIn(order: Int32Array): Int32Array {
  const place = new Int32Array(order.length);
  order.forEach((person, position) => (place[person] = position));
  return place;
}

export function buildCohort(
  people: People,
  rows: HistoryRows,
  settings: CohortSettings = {},
): Cohort {
  const order = cohortOrder(people.ids);
  const sorted = pickPeople(people, order);
  const repeated = sorted.ids.find((id, person) => id === sorted.ids[person - 1]);
  if (repeated !== undefined) {
    throw new InputError(`The id "${repeated}" belongs to two people. Give each their own.`);
  }
  return cohortOf(sorted, arrangeHistory(rows, placesIn(order)), settings);
}

/** For people and a history that are both in a cohort's order already. */
export function cohortOf(people: People, history: History, settings: CohortSettings): Cohort {
  let highest = 1;
  for (let row = 0; row < history.state.length; row++) {
    highest = Math.max(highest, history.state[row]);
  }
  const stateCount = settings.stateCount ?? Math.min(highest + 1, MAX_STATES);
  if (highest >= stateCount) {
    throw new InputError(`The history has state ${highest}. Use states 0 to ${stateCount - 1}.`);
  }
  return {
    ...people,
    features: byName(people.features),
    history: history.covariates ? { ...history, covariates: byName(history.covariates) } : history,
    stateCount,
    calendar: settings.calendar ?? { kind: 'integers' },
  };
}

/** The cohort of some people, given in ascending order. */
export function subCohort(cohort: Cohort, chosen: Int32Array): Cohort {
  const from = cohort.history.start;
  const start = new Int32Array(chosen.length + 1);
  chosen.forEach((person, i) => (start[i + 1] = start[i] + from[person + 1] - from[person]));
  const rows = new Int32Array(start[chosen.length]);
  chosen.forEach((person, i) => {
    for (let slot = start[i]; slot < start[i + 1]; slot++) {
      rows[slot] = from[person] + slot - start[i];
    }
  });
  return {
    ...cohort,
    ...pickPeople(cohort, chosen),
    history: { start, ...pickRows(cohort.history, rows) },
  };
}

/** Everyone's positions, in batches small enough to bound the memory that a model takes. */
export function batchesOfPeople({ ids }: People): Int32Array[] {
  const everyone = new Int32Array(ids.length).map((_, person) => person);
  return Array.from({ length: Math.ceil(ids.length / BATCH_SIZE) }, (_, k) =>
    everyone.subarray(k * BATCH_SIZE, (k + 1) * BATCH_SIZE),
  );
}

/** As `subCohort`, for one of `batchesOfPeople`. Its history is a view of the cohort's. */
export function batchCohort(cohort: Cohort, batch: Int32Array): Cohort {
  const start = cohort.history.start.subarray(batch[0], batch[0] + batch.length + 1);
  const rows = rowsBetween(cohort.history, start[0], start[batch.length]);
  const history = { ...rows, start: start.map((row) => row - start[0]) };
  return { ...cohort, ...pickPeople(cohort, batch), history };
}

/** For sending elsewhere. No model reads an id. */
export function withoutIds(cohort: Cohort): Cohort {
  return { ...cohort, ids: cohort.ids.map(() => '') };
}

/** The first and last periods with an observed state, if there are any. */
export function observedSpan({ history }: Cohort): { first: number; last: number } | undefined {
  const { start, state, period } = history;
  let first = Infinity;
  let last = -Infinity;
  for (let person = 1; person < start.length; person++) {
    let early = start[person - 1];
    let late = start[person] - 1;
    while (early <= late && state[early] === UNKNOWN) early++;
    if (early > late) continue;
    while (state[late] === UNKNOWN) late--;
    first = Math.min(first, period[early]);
    last = Math.max(last, period[late]);
  }
  return first <= last ? { first, last } : undefined;
}

/** The cohort with other propensities. */
export function withPropensity(cohort: Cohort, propensity: Float64Array): Cohort {
  return { ...cohort, history: { ...cohort.history, propensity } };
}
