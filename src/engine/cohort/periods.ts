/**
 * How periods are numbered. The engine sees only integers; a weekly calendar counts whole weeks
 * from 1970, each beginning on `startDay` (1 for Monday to 7 for Sunday).
 */
export type Calendar = { readonly kind: 'integers' } | WeeklyCalendar;

export interface WeeklyCalendar {
  readonly kind: 'weeks';
  readonly startDay: number;
}

const DAY_MS = 86_400_000;
/** Day 0, 1 January 1970, was a Thursday. */
const WEEKDAY_OF_DAY_ZERO = 4;

/** The week that holds a local date, given as days since 1970-01-01. */
export function weekOfDay(day: number, { startDay }: WeeklyCalendar): number {
  return Math.floor((day + WEEKDAY_OF_DAY_ZERO - startDay) / 7);
}

export function firstDayOfWeek(week: number, { startDay }: WeeklyCalendar): number {
  return 7 * week + startDay - WEEKDAY_OF_DAY_ZERO;
}

/** A period as users write it: the integer, or the ISO date of the week's first day. */
export function periodLabel(period: number, calendar: Calendar): string {
  if (calendar.kind === 'integers') return String(period);
  return new Date(firstDayOfWeek(period, calendar) * DAY_MS).toISOString().slice(0, 10);
}

/** What to call a period in a sentence. */
export function periodUnit({ kind }: Calendar): 'week' | 'period' {
  return kind === 'weeks' ? 'week' : 'period';
}
