import {
  CalendarDate,
  EthiopicCalendar,
  GregorianCalendar,
  toCalendar,
} from '@internationalized/date';
import bikramSambat from 'bikram-sambat';

export const CALENDARS = ['gregorian', 'bikram-sambat', 'ethiopian'] as const;
export type CalendarName = (typeof CALENDARS)[number];

export interface YearMonthDay {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** A calendar other than the Gregorian. */
export interface OtherCalendar {
  readonly name: CalendarName;
  readonly months: number;
  /** Programs mix their own calendar with a provider's Gregorian, and the year tells them apart. */
  hasYear(year: number): boolean;
  /** Undefined if the calendar has no such day. */
  toGregorian(date: YearMonthDay): YearMonthDay | undefined;
}

/** Nepal's years run 56 or 57 ahead of the Gregorian, and Ethiopia's 7 or 8 behind. */
const GREGORIAN_YEARS = { ahead: 5, behind: 3 };

function fromBikramSambat({ year, month, day }: YearMonthDay): YearMonthDay | undefined {
  try {
    return bikramSambat.toGreg(year, month, day);
  } catch {
    return undefined;
  }
}

function fromEthiopian({ year, month, day }: YearMonthDay): YearMonthDay | undefined {
  // The library moves an impossible day to the nearest real one.
  const date = new CalendarDate(new EthiopicCalendar(), year, month, day);
  const isReal = date.month === month && date.day === day;
  return isReal ? toCalendar(date, new GregorianCalendar()) : undefined;
}

/** `now` is in milliseconds since 1970. */
export function otherCalendar(
  name: CalendarName | undefined,
  now = Date.now(),
): OtherCalendar | undefined {
  const thisYear = new Date(now).getUTCFullYear();
  if (name === 'bikram-sambat') {
    const hasYear = (year: number): boolean => year > thisYear + GREGORIAN_YEARS.ahead;
    return { name, months: 12, hasYear, toGregorian: fromBikramSambat };
  }
  if (name !== 'ethiopian') return undefined;
  const hasYear = (year: number): boolean => year < thisYear - GREGORIAN_YEARS.behind;
  return { name, months: 13, hasYear, toGregorian: fromEthiopian };
}
