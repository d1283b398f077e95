import { DateTime } from 'luxon';
import { weekOfDay } from '../../engine/cohort/periods.js';
import type { Calendar, WeeklyCalendar } from '../../engine/cohort/periods.js';
import type { ReadSettings } from '../settings.js';
import { DAY_MS } from './dates.js';
import type { DateOrder } from './dates.js';
import { CellError, parseSetting } from './errors.js';
import { isBlank, plain } from './text.js';
import { parseTime } from './times.js';
import { Zone } from './zone.js';

/** A local day, counted from 1970-01-01, or the number of a period. */
export type Dated = { readonly day: number } | { readonly period: number };

const NUMBERED = /^(?:(?:week|wk|w|period)[ _]?)?([+-]?\d{1,9})(?:[.,]0+)?$/i;
const FRACTION = /^[+-]?\d{0,4}[.,]\d+$/;
const ISO_WEEK = /^(\d{4})[-_/ ]?(?:week|wk|w)[-_ ]?(\d{1,2})(?:-[1-7])?$/i;
const WEEK_THEN_YEAR = /^(?:week|wk|w)[-_ ]?(\d{1,2})[-_/, ]+(\d{4})$/i;
/** 202607 may be a week or a month. */
const YEAR_AND_NUMBER = /^(20\d\d)[-_/]?(\d\d)$/;
/** Spreadsheets' serial numbers from 2000 to 2069, and the likes of 20260305. */
const DATE_AS_INTEGER = /^(?:3[7-9]\d{3}|[45]\d{4}|6[01]\d{3}|20\d\d[01]\d[0-3]\d)$/;
const MIDNIGHT_UTC = /[T ]00:00(?::00(?:\.0+)?)?(?:Z|\+00:?00)$/;
const THURSDAY = 4;

export function weeklyCalendar({ weekStart = 1 }: ReadSettings): WeeklyCalendar {
  return { kind: 'weeks', startDay: weekStart };
}

/** Its Thursday, which falls in the program's week that overlaps it most. */
function dayOfIsoWeek(weekYear: string, weekNumber: string): number {
  const date = DateTime.fromObject(
    { weekYear: Number(weekYear), weekNumber: Number(weekNumber), weekday: THURSDAY },
    { zone: 'utc' },
  );
  if (date.isValid && date.year >= 1990 && date.year < 2100) return date.toMillis() / DAY_MS;
  throw new CellError('is not a week of the calendar. Write it like 2026-W07.');
}

/** An integer, a date or an ISO week. `periods` settles the integers that look like dates. */
export function parseDated(
  cell: string,
  zone: Zone,
  { dateOrder, periods }: { dateOrder?: DateOrder; periods?: Calendar['kind'] },
): Dated | null {
  const text = plain(cell);
  if (isBlank(text)) return null;

  const numbered = NUMBERED.exec(text)?.[1];
  if (numbered && periods === 'integers') return { period: Number(numbered) + 0 };
  if (YEAR_AND_NUMBER.test(numbered ?? text)) {
    throw new CellError(
      'could be a week, a month or a number. Write weeks like 2026-W07, or set periods to integers.',
    );
  }
  if (numbered && !DATE_AS_INTEGER.test(numbered)) return { period: Number(numbered) + 0 };

  if (FRACTION.test(text) && !numbered)
    throw new CellError('is not a period. Write a whole number, or a date.');

  const week = ISO_WEEK.exec(text.replace(WEEK_THEN_YEAR, '$2-W$1'));
  if (week) return { day: dayOfIsoWeek(week[1], week[2]) };
  // Databases write a plain date as midnight UTC, which is the day before in the Americas.
  const time = parseTime(numbered ?? text.replace(MIDNIGHT_UTC, ''), zone, dateOrder);
  return time && { day: Math.floor(time.at / DAY_MS) };
}

/** NaN if unknown, or if a date meets numbered periods or the reverse. */
export function periodOf(dated: Dated | null, calendar: Calendar): number {
  if (!dated) return NaN;
  if (calendar.kind === 'weeks') return 'day' in dated ? weekOfDay(dated.day, calendar) : NaN;
  return 'period' in dated ? dated.period : NaN;
}

export function placeIn(calendar: Calendar, dated: Dated): number {
  const period = periodOf(dated, calendar);
  if (!Number.isNaN(period)) return period;
  throw new CellError(
    calendar.kind === 'weeks'
      ? 'is a number, but periods here are weeks. Write a date such as 2026-03-02, or 2026-W10.'
      : 'is a date, but periods here are numbered. Write a whole number.',
  );
}

/** Reads a period that a user gave for `setting`, such as `--start`. */
export function parsePeriod(text: string, calendar: Calendar, setting: string): number {
  return parseSetting(setting, text, () => {
    const dated = parseDated(text, new Zone(), { periods: calendar.kind });
    return dated && placeIn(calendar, dated);
  });
}
