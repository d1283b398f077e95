import type { Entry, NewOutcome } from '../api/types';
import { addDays, dayOf } from '../i18n/format';
import type { Worked } from './results';

/** The service has the same limit. */
export const MOST_DAYS_PROMISED = 180;

/** The first and the last day of a range, as a date field takes them. */
export interface Days {
  readonly min: string;
  readonly max: string;
}

export function isWithin(day: string, { min, max }: Days): boolean {
  return min <= day && day <= max;
}

/** The days that can be promised in a call that was made on `calledOn`. */
export function daysToPromise(calledOn: string): Days {
  return { min: calledOn, max: addDays(calledOn, MOST_DAYS_PROMISED) };
}

/** The promise that will stand once the service has this outcome. */
export function promiseAfter(
  { promise, outcome: before }: Worked,
  { result, at, callLaterOn, note }: NewOutcome,
): Entry['promise'] {
  if (callLaterOn) return { day: callLaterOn, note };
  if (!promise || result !== 'no_answer') return null;
  const correctsIt = before?.result === 'call_later';
  return !correctsIt && dayOf(at) < promise.day ? promise : null;
}
