import { Info } from 'luxon';
import type { OtherCalendar } from './calendars.js';
import { Ambiguity, CellError } from './errors.js';
import { keyOf } from './text.js';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** How a column writes its dates. */
export interface DateStyle {
  readonly dateOrder?: DateOrder;
  readonly calendar?: OtherCalendar;
}

export const DAY_MS = 86_400_000;
const LANGUAGES = ['en', 'fr', 'es', 'pt', 'de', 'id', 'sw', 'hi'];
const YEAR_FIRST = /^(\d{4})[-/. ] ?(\d{1,2})[-/. ] ?(\d{1,2})$/;
const YEAR_LAST = /^(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const FILLER = /^(?:st|nd|rd|th|er|of|de|at|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)$/;

let monthsByName: Map<string, number> | undefined;

function monthNamed(word: string): number | undefined {
  const unaccented = (name: string): string =>
    keyOf(name.normalize('NFD').replace(/[\u0300-\u036f]/g, ''));
  monthsByName ??= new Map([
    ...LANGUAGES.flatMap((locale) =>
      [Info.months('long', { locale }), Info.months('short', { locale })].flatMap((names) =>
        names.map((name, month) => [unaccented(name), month + 1] as const),
      ),
    ),
  ]);
  return monthsByName.get(unaccented(word));
}

export function isoDate(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

function yearOf(text: string): number {
  const year = Number(text);
  if (text.length > 2) return year;
  return year + (year < 70 ? 2000 : 1900);
}

const NO_SUCH_DAY = 'is not a day of the calendar. Check its day and month';

/** Days since 1970-01-01. */
export function dayNumber(
  year: number,
  month: number,
  day: number,
  calendar?: OtherCalendar,
): number {
  if (calendar?.hasYear(year)) {
    const date = calendar.toGregorian({ year, month, day });
    if (!date) throw new CellError(`${NO_SUCH_DAY}.`);
    return dayNumber(date.year, date.month, date.day);
  }
  const start = Date.UTC(year, month - 1, day);
  const fitsMonth = day >= 1 && (day <= 28 || start < Date.UTC(year, month));
  if (fitsMonth && month >= 1 && month <= 12) return start / DAY_MS;
  throw new CellError(`${NO_SUCH_DAY}, or set the calendar if it is not the Gregorian.`);
}

/** The order that a date such as 31/01/2026 proves its column to use, if it proves one. */
export function orderOfDate(text: string, months = 12): DateOrder | undefined {
  const parts = YEAR_LAST.exec(text);
  if (!parts) return undefined;
  const [firstIsDay, secondIsDay] = [Number(parts[1]) > months, Number(parts[2]) > months];
  if (firstIsDay === secondIsDay) return undefined;
  return firstIsDay ? 'day-first' : 'month-first';
}

/** Whether plain text is a month and its year, such as Jan-27 or 2027-01. */
export function isMonthOfYear(text: string): boolean {
  if (/^(?:(?:19|20)\d\d[-/](?:0\d|1[0-2])|(?:0?\d|1[0-2])[-/](?:19|20)\d\d)$/.test(text))
    return true;
  const name = /^([\p{L}\p{M}.]{3,12})[-/ ']+(?:\d\d){1,2}$/u.exec(text)?.[1];
  return name !== undefined && monthNamed(name) !== undefined;
}

function dayWithMonthName(text: string): number | undefined {
  const words = (text.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? []).filter((w) => !FILLER.test(w));
  const numbers = text.match(/\d+/g) ?? [];
  if (words.length !== 1 || numbers.length !== 2) return undefined;
  const month = monthNamed(words[0]);
  if (month === undefined) return undefined;
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  if (day.length > 2 || (year.length !== 2 && year.length !== 4)) return undefined;
  return dayNumber(yearOf(year), month, Number(day));
}

/** Days since 1970-01-01, or undefined if the text has no date's shape. Takes plain text. */
export function dayOf(text: string, { dateOrder: order, calendar }: DateStyle): number | undefined {
  const iso = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (iso) return dayNumber(Number(iso[1]), Number(iso[2]), Number(iso[3]), calendar);

  const parts = YEAR_LAST.exec(text);
  if (!parts) return dayWithMonthName(text);
  const [first, second] = [Number(parts[1]), Number(parts[2])];
  const months = calendar?.months ?? 12;
  const shown = orderOfDate(text, months);
  if (order && shown && order !== shown) {
    throw new CellError(`is not ${order}, as the column is taken to be. Write it like 2026-03-05.`);
  }
  const decided = order ?? shown;
  if (!decided && first !== second && first <= months) throw new Ambiguity('dateOrder');
  return decided === 'month-first'
    ? dayNumber(yearOf(parts[3]), first, second, calendar)
    : dayNumber(yearOf(parts[3]), second, first, calendar);
}
