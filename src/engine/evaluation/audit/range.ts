import type { Cohort } from '../../cohort/cohort.js';
import { UNKNOWN } from '../../cohort/history.js';

/**
 * What an audit covers: the calls made in the periods after `start`, through `end`. A list is the
 * action of the row before its own period, so those are the rows from `start` to `end` − 1.
 */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export const ALL_PERIODS: Range = { start: -Infinity, end: Infinity };

export function coversRow({ start, end }: Range, period: number): boolean {
  return period >= start && period < end;
}

/** The last period in which a person is in the program. */
export function lastPeriodOf({ ends }: Cohort, person: number): number {
  const last = ends?.[person] ?? NaN;
  return Number.isNaN(last) ? Infinity : last;
}

export function isActive({ status }: Cohort, person: number): boolean {
  return (status?.[person] ?? 'active') === 'active';
}

/** The period of enrolment, or else of the first row; −Infinity if there is neither. */
export function joinedAt({ history, enrolled }: Cohort, person: number): number {
  const first =
    history.start[person] < history.start[person + 1]
      ? history.period[history.start[person]]
      : -Infinity;
  const given = enrolled?.[person] ?? NaN;
  return Number.isNaN(given) ? first : given;
}

/** Whether a person was observed or called in the range, or is active and had not finished by then. */
export function enrolledIn(cohort: Cohort, person: number, range: Range): boolean {
  const { start, period, state, action } = cohort.history;
  for (let row = start[person]; row < start[person + 1]; row++) {
    const observed =
      state[row] !== UNKNOWN && period[row] >= range.start && period[row] <= range.end;
    if (observed || (action[row] > 0 && coversRow(range, period[row]))) return true;
  }
  const overlaps =
    joinedAt(cohort, person) <= range.end && lastPeriodOf(cohort, person) >= range.start;
  return overlaps && isActive(cohort, person);
}
