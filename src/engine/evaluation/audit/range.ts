import type { Cohort } from '../../cohort/cohort.js';

/**
 * What an audit covers: the calls made in the periods after `start`, through `end`. A list is the
 * action of the row before its own period, so those are the rows from `start` to `end` − 1.
 */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function coversRow({ start, end }: Range, period: number): boolean {
  return period >= start && period < end;
}

/** The last period in which a person is in the program. */
export function lastPeriodOf({ ends }: Cohort, person: number): number {
  const last = ends?.[person] ?? NaN;
  return Number.isNaN(last) ? Infinity : last;
}

/** Whether a person was in the program at any time in the range. */
export function enrolledIn(cohort: Cohort, person: number, { start, end }: Range): boolean {
  const { history } = cohort;
  const periods = history.period.subarray(history.start[person], history.start[person + 1]);
  if (periods.some((period) => period >= start && period <= end)) return true;
  const enrolled = cohort.enrolled?.[person] ?? NaN;
  const joined = Number.isNaN(enrolled) ? (periods.at(0) ?? start) : enrolled;
  return joined <= end && lastPeriodOf(cohort, person) >= start;
}
