import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import type { WeeklyCalendar } from '../../engine/cohort/periods.js';
import { WEEK_PARTS } from '../../engine/validity/outages.js';
import { DAY_MS } from '../cells/dates.js';
import type { LocalTime } from '../cells/times.js';

/**
 * A time within a known week, as one integer that sorts as times do: 1 + 2 × its milliseconds into
 * the week, plus 1 if the time of day is known. Zero stands for none. Stored data depend on this form.
 */
export type PackedTime = number;

export const END_OF_WEEK: PackedTime = 2 * 7 * DAY_MS;

export function packTime(time: LocalTime, week: number, calendar: WeeklyCalendar): PackedTime {
  const into = Math.floor(time.at) - firstDayOfWeek(week, calendar) * DAY_MS;
  return 1 + 2 * into + Number(time.timed);
}

/** `at` counts from the start of the week. */
export function unpackTime(packed: PackedTime): LocalTime {
  return { at: Math.floor((packed - 1) / 2), timed: packed % 2 === 0 };
}

/** A bit for the part of the week that a time is in. Stored data depend on this form. */
export function partOfWeek(packed: PackedTime): number {
  return 1 << Math.floor((WEEK_PARTS * (packed - 1)) / END_OF_WEEK);
}

export function earlier(a: PackedTime, b: PackedTime): PackedTime {
  return a === 0 || b === 0 ? a + b : Math.min(a, b);
}
