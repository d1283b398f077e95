import { DateTime } from 'luxon';
import type { DateTimeOptions } from 'luxon';
import { weekOfDay } from '../../engine/cohort/periods.js';
import type { Calendar, WeeklyCalendar } from '../../engine/cohort/periods.js';
import { DAY_MS } from './dates.js';
import type { DateStyle } from './dates.js';
import { Ambiguity, CellError, parseSetting } from './errors.js';
import { isBlank, plain } from './text.js';
import { parseTime } from './times.js';
import { Zone } from './zone.js';

/** A local day, counted from 1970-01-01, or the number of a period. */
export type Dated = { readonly day: number } | { readonly period: number };

/** ISO weeks start on Monday and epidemiological ones on Sunday. Week 1 is the first with four days in its year. */
export const WEEK_NUMBERS = ['iso', 'epidemiological'] as const;
export type WeekNumbers = (typeof WEEK_NUMBERS)[number];

/** How a column writes its periods. */
export interface PeriodStyle extends DateStyle {
  /** Settles the integers that look like dates. */
  readonly periods?: Calendar['kind'];
  readonly weekNumbers?: WeekNumbers;
  readonly weekStart?: number;
}

const NUMBERED = /^(?:(?:week|wk|w|period)[ _]?)?([+-]?\d{1,9})(?:[.,]0+)?$/i;
const FRACTION = /^[+-]?\d{0,4}[.,]\d+$/;
const WEEK_OF_YEAR = /^(\d{4})[-_/ ]?(e|epi ?)?(?:week|wk|w)[-_ ]?(\d{1,2})(?:-[1-7])?$/i;
const WEEK_THEN_YEAR = /^(?:week|wk|w)[-_ ]?(\d{1,2})[-_/, ]+(\d{4})$/i;
/** 202607 may be a week or a month. */
const YEAR_AND_NUMBER = /^(20\d\d)[-_/]?(\d\d)$/;
/** Spreadsheets' serial numbers from 2000 to 2069, and the likes of 20260305. */
const DATE_AS_INTEGER = /^(?:3[7-9]\d{3}|[45]\d{4}|6[01]\d{3}|20\d\d[01]\d[0-3]\d)$/;
const MIDNIGHT_UTC = /[T ]00:00(?::00(?:\.0+)?)?(?:Z|\+00:?00)$/;
const SUNDAY = 7;

export function weeklyCalendar({ weekStart = 1 }: { weekStart?: number }): WeeklyCalendar {
  return { kind: 'weeks', startDay: weekStart };
}

/** Its fourth day, which falls in the program's week that overlaps it most. */
function middleOfWeek(year: number, week: number, numbers: WeekNumbers): number | undefined {
  const weekSettings = { firstDay: numbers === 'iso' ? 1 : SUNDAY, minimalDays: 4, weekend: [] };
  const date = DateTime.fromObject(
    { localWeekYear: year, localWeekNumber: week, localWeekday: 4 },
    { zone: 'utc', weekSettings } as DateTimeOptions,
  );
  return date.isValid && year >= 1990 && year < 2100 ? date.toMillis() / DAY_MS : undefined;
}

/** Where weeks start on Sunday, either numbering may be meant, and in some years they differ. */
function dayOfNumberedWeek(year: number, week: number, style: PeriodStyle): number {
  const numberings = style.weekStart === SUNDAY ? WEEK_NUMBERS : WEEK_NUMBERS.slice(0, 1);
  const days = (style.weekNumbers ? [style.weekNumbers] : numberings).map((numbers) =>
    middleOfWeek(year, week, numbers),
  );
  const weeks = new Set(days.map((day) => day && weekOfDay(day, weeklyCalendar(style))));
  if (weeks.size > 1) throw new Ambiguity('weekNumbers');
  if (days[0] !== undefined) return days[0];
  throw new CellError(
    'is not a week of the calendar. Write it like 2026-W07, with the year that the week belongs to.',
  );
}

function weekOfYearIn(text: string): RegExpExecArray | null {
  return WEEK_OF_YEAR.exec(text.replace(WEEK_THEN_YEAR, '$2-W$1'));
}

/** Whether a cell is a week's number with its year. */
export function isWeekOfYear(cell: string): boolean {
  return weekOfYearIn(plain(cell)) !== null;
}

/** The number in the likes of "7" and "Week 7". */
export function numberOfPeriod(cell: string): number | undefined {
  const digits = NUMBERED.exec(plain(cell))?.[1];
  return digits === undefined || DATE_AS_INTEGER.test(digits) ? undefined : Number(digits);
}

/** An integer, a date or a week of a year. */
export function parseDated(cell: string, zone: Zone, style: PeriodStyle): Dated | null {
  const { periods } = style;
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

  const week = weekOfYearIn(text);
  if (week) {
    const weekNumbers = week[2] ? 'epidemiological' : style.weekNumbers;
    return { day: dayOfNumberedWeek(Number(week[1]), Number(week[3]), { ...style, weekNumbers }) };
  }
  // Databases write a plain date as midnight UTC, which is the day before in the Americas.
  const time = parseTime(numbered ?? text.replace(MIDNIGHT_UTC, ''), zone, style);
  return time && { day: Math.floor(time.at / DAY_MS) };
}

/** NaN if unknown, or if a date meets numbered periods or the reverse. */
export function periodOf(dated: Dated | null, calendar: Calendar): number {
  if (!dated) return NaN;
  if (calendar.kind === 'weeks') return 'day' in dated ? weekOfDay(dated.day, calendar) : NaN;
  return 'period' in dated ? dated.period : NaN;
}

/** An end that no period stands for is open, and so still overrules the program's length. */
export function lastPeriodBy(end: Dated | null, calendar: Calendar): number {
  const period = periodOf(end, calendar);
  return end && Number.isNaN(period) ? Infinity : period;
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
