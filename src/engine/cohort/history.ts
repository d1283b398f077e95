import { InputError } from '../input-error.js';
import { cellsOf, pickFeature } from './people.js';
import type { Feature } from './people.js';

/** A blank state, action or `reached`. */
export const UNKNOWN = -1;
export const MAX_STATES = 10;
export const CALL = 1;
/** The highest action that can be planned, learned and audited. */
export const MAX_ACTION = 9;

/** What each row of a history records. An action bears on the next period's state. */
export interface HistoryColumns {
  readonly period: Int32Array;
  /** 0 to S − 1, or UNKNOWN. */
  readonly state: Int8Array;
  /** 0 for none, 1 for a call, 2 and up for other actions, or UNKNOWN. */
  readonly action: Int8Array;
  /** The chance that `action` would be 1; NaN if not logged. */
  readonly propensity: Float64Array;
  /** The same for actions 2 and up, a column each. Absent where none is logged. */
  readonly otherPropensities?: readonly Float64Array[];
  /** 1, 0 or UNKNOWN. A call counts as reached unless this is 0. */
  readonly reached: Int8Array;
  /**
   * Columns that were known before their row's action, with a value for each row. One that has a
   * feature's name stands in for that feature. Absent where there are none.
   */
  readonly covariates?: readonly Feature[];
  /** Columns that nobody has said came before the action or after it. No model reads them. */
  readonly undeclared?: readonly Feature[];
}

/** Rows in any order. `person` is a position in the people's ids. */
export interface HistoryRows extends HistoryColumns {
  readonly person: Int32Array;
}

/** Rows by person, then period. Person i has rows `start[i]` up to `start[i + 1]`. */
export interface History extends HistoryColumns {
  readonly start: Int32Array;
}

/** Carries both rows' positions, counted from 0, so that a reader can name their lines. */
export class ConflictingRowsError extends InputError {
  constructor(
    readonly first: number,
    readonly second: number,
  ) {
    super(`History rows ${first} and ${second} differ for one person and period. Keep one.`);
  }
}

export function blankRows(count: number): HistoryRows {
  return {
    person: new Int32Array(count),
    period: new Int32Array(count),
    state: new Int8Array(count).fill(UNKNOWN),
    action: new Int8Array(count).fill(UNKNOWN),
    propensity: new Float64Array(count).fill(NaN),
    reached: new Int8Array(count).fill(UNKNOWN),
  };
}

function mapOthers(
  { otherPropensities }: HistoryColumns,
  change: (column: Float64Array) => Float64Array,
): Pick<HistoryColumns, 'otherPropensities'> {
  return otherPropensities ? { otherPropensities: otherPropensities.map(change) } : {};
}

function mapFeatures(
  { covariates, undeclared }: HistoryColumns,
  change: (column: Feature) => Feature,
): Pick<HistoryColumns, 'covariates' | 'undeclared'> {
  return {
    ...(covariates?.length ? { covariates: covariates.map(change) } : {}),
    ...(undeclared?.length ? { undeclared: undeclared.map(change) } : {}),
  };
}

type Cells = Int8Array | Int32Array | Float64Array;

/** Makes the same change to every column. `change` must return the kind of array that it is given. */
export function mapColumns(rows: HistoryColumns, change: (column: Cells) => Cells): HistoryColumns {
  const changed = <Column extends Cells>(column: Column): Column => change(column) as Column;
  return {
    period: changed(rows.period),
    state: changed(rows.state),
    action: changed(rows.action),
    propensity: changed(rows.propensity),
    reached: changed(rows.reached),
    ...mapOthers(rows, changed),
    ...mapFeatures(rows, (one) =>
      one.kind === 'number'
        ? { ...one, values: changed(one.values) }
        : { ...one, codes: changed(one.codes) },
    ),
  };
}

/** A view of the rows from `from` up to `to`. */
export function rowsBetween(rows: HistoryColumns, from: number, to: number): HistoryColumns {
  return mapColumns(rows, (column) => column.subarray(from, to));
}

/** A view of the rows that were filled, out of more that were set aside. */
export function firstRows(rows: HistoryRows, count: number): HistoryRows {
  return { person: rows.person.subarray(0, count), ...rowsBetween(rows, 0, count) };
}

export function pickRows(source: HistoryColumns, rows: Int32Array): HistoryColumns {
  const picked = {
    period: new Int32Array(rows.length),
    state: new Int8Array(rows.length),
    action: new Int8Array(rows.length),
    propensity: new Float64Array(rows.length),
    reached: new Int8Array(rows.length),
  };
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    picked.period[i] = source.period[row];
    picked.state[i] = source.state[row];
    picked.action[i] = source.action[row];
    picked.propensity[i] = source.propensity[row];
    picked.reached[i] = source.reached[row];
  }
  const pick = (column: Float64Array): Float64Array =>
    new Float64Array(rows.length).map((_, i) => column[rows[i]]);
  return {
    ...picked,
    ...mapOthers(source, pick),
    ...mapFeatures(source, (one) => pickFeature(one, rows)),
  };
}

function sameRecord(rows: HistoryColumns, a: number, b: number): boolean {
  const covariates = (rows.covariates ?? []).map(cellsOf);
  return (
    rows.state[a] === rows.state[b] &&
    rows.action[a] === rows.action[b] &&
    rows.reached[a] === rows.reached[b] &&
    [rows.propensity, ...(rows.otherPropensities ?? []), ...covariates].every((column) =>
      Object.is(column[a], column[b]),
    )
  );
}

function sortByPeriod(order: Int32Array, from: number, to: number, period: Int32Array): void {
  // Insertion is the quickest for a usual history; the library's sort bounds the long ones.
  if (to - from > 100) {
    order.subarray(from, to).sort((a, b) => period[a] - period[b] || a - b);
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const row = order[i];
    let slot = i;
    for (; slot > from && period[order[slot - 1]] > period[row]; slot--) {
      order[slot] = order[slot - 1];
    }
    order[slot] = row;
  }
}

/** Most files come by person and then by period, and need no sorting. */
function isArranged({ person, period }: HistoryRows, place: Int32Array): boolean {
  for (let row = 1; row < person.length; row++) {
    const isLater =
      person[row] === person[row - 1]
        ? period[row] > period[row - 1]
        : place[person[row]] > place[person[row - 1]];
    if (!isLater) return false;
  }
  return true;
}

/** Sorts rows and drops exact repeats. `place[person]` is that person's position in the result. */
export function arrangeHistory(rows: HistoryRows, place: Int32Array): History {
  const start = new Int32Array(place.length + 1);
  for (let row = 0; row < rows.person.length; row++) start[place[rows.person[row]] + 1]++;
  for (let i = 0; i < place.length; i++) start[i + 1] += start[i];
  if (isArranged(rows, place)) return { start, ...mapColumns(rows, (column) => column.slice()) };

  const order = new Int32Array(rows.person.length);
  const next = start.slice();
  for (let row = 0; row < order.length; row++) order[next[place[rows.person[row]]]++] = row;

  let kept = 0;
  for (let i = 0; i < place.length; i++) {
    const from = start[i];
    sortByPeriod(order, from, start[i + 1], rows.period);
    start[i] = kept;
    for (let slot = from; slot < start[i + 1]; slot++) {
      const row = order[slot];
      if (slot === from || rows.period[row] !== rows.period[order[kept - 1]]) order[kept++] = row;
      else if (!sameRecord(rows, row, order[kept - 1])) {
        throw new ConflictingRowsError(order[kept - 1], row);
      }
    }
  }
  start[place.length] = kept;
  return { start, ...pickRows(rows, order.subarray(0, kept)) };
}

/** The row of a person's last observed state at or before `period`, or −1. */
export function lastSeenRow(history: History, person: number, period: number): number {
  for (let row = history.start[person + 1] - 1; row >= history.start[person]; row--) {
    if (history.period[row] <= period && history.state[row] !== UNKNOWN) return row;
  }
  return -1;
}

/** Whose each row is. */
export function ownersOf({ start, period }: History): Int32Array {
  const owner = new Int32Array(period.length);
  for (let person = 1; person < start.length; person++) {
    owner.fill(person - 1, start[person - 1], start[person]);
  }
  return owner;
}
