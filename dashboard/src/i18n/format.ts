import i18next from 'i18next';
import { trueNow } from '../api/clock';
import { ENGLISH } from './i18n';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** Dates are written day first, with the month as a word, so that nobody can misread them. */
function locale(): string {
  return i18next.language === ENGLISH ? 'en-GB' : i18next.language;
}

/** The most decimals that Intl gives a number unasked. */
const USUAL_DIGITS = 3;

/** Zero if it would round to that, so that it gets no minus sign. Old phones lack Intl's option. */
function orZero(value: number, digits: number): number {
  return Math.abs(value) < 0.5 / 10 ** digits ? 0 : value;
}

export function formatCount(count: number): string {
  return orZero(count, USUAL_DIGITS).toLocaleString(locale());
}

export function formatPercent(share: number, digits = 0): string {
  const options = { style: 'percent', maximumFractionDigits: digits } as const;
  return orZero(share, digits + 2).toLocaleString(locale(), options);
}

const BYTE_UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), BYTE_UNITS.length - 1);
  const options = { style: 'unit', unit: BYTE_UNITS[power], maximumSignificantDigits: 3 } as const;
  return (bytes / 1000 ** power).toLocaleString(locale(), options);
}

/** A calendar date such as 2026-03-02, which is the same day in every time zone. */
export function formatDay(day: string, options: Intl.DateTimeFormatOptions = {}): string {
  const parts = { day: 'numeric', month: 'short', timeZone: 'UTC', ...options } as const;
  return new Date(day).toLocaleDateString(locale(), parts);
}

export function formatTime(time: string | number): string {
  return new Date(time).toLocaleString(locale(), { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatAge(ageMs: number): string {
  const words = new Intl.RelativeTimeFormat(locale());
  if (ageMs < MINUTE_MS) return i18next.t('common.justNow');
  if (ageMs < HOUR_MS) return words.format(-Math.floor(ageMs / MINUTE_MS), 'minute');
  if (ageMs < DAY_MS) return words.format(-Math.floor(ageMs / HOUR_MS), 'hour');
  return words.format(-Math.floor(ageMs / DAY_MS), 'day');
}

/** The date in this device's time zone, so many days from now. */
export function localDay(daysAhead = 0): string {
  const date = new Date(trueNow());
  date.setDate(date.getDate() + daysAhead);
  const utc = Date.UTC(date.getFullYear(), date.getMonth(), date.getDate());
  return new Date(utc).toISOString().split('T')[0];
}

/** A period is a week, named by its first day, or else a plain integer. */
export function isWeek(period: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(period);
}

export function formatPeriod(period: string): string {
  if (!isWeek(period)) return i18next.t('common.period', { period });
  return i18next.t('common.weekOf', { day: formatDate(period) });
}

/** A date in full. A program that counts in integers has those in place of dates. */
export function formatDate(day: string): string {
  return isWeek(day) ? formatDay(day, { year: 'numeric' }) : day;
}

export function shortPeriod(period: string): string {
  return isWeek(period) ? formatDay(period) : period;
}
