import { DateTime } from 'luxon';
import { periodLabel, weekOfDay } from '../../engine/cohort/periods.js';
import type { Calendar, WeeklyCalendar } from '../../engine/cohort/periods.js';
import { parsePeriod } from '../../files/cells/periods.js';
import { DAY_MS } from '../platform/clock.js';
import { Field } from '../platform/http/fields.js';
import type { FieldOptions } from '../platform/http/fields.js';
import { checkField } from '../platform/http/problem.js';
import type { Program } from './program.entity.js';

type Timed = Pick<Program, 'periods' | 'settings'>;

export function weeksOf({ settings }: Timed): WeeklyCalendar {
  return { kind: 'weeks', startDay: settings.weekStart };
}

/** A program counts in weeks unless its data have said otherwise. */
export function calendarOf(program: Timed): Calendar {
  return program.periods === 'integers' ? { kind: 'integers' } : weeksOf(program);
}

export function labelOf(program: Timed, period: number): string {
  return periodLabel(period, calendarOf(program));
}

export function unitOf({ periods }: Timed): 'week' | 'period' {
  return periods === 'integers' ? 'period' : 'week';
}

/** The zone that places the times in files, if one was chosen. */
export function chosenZoneOf({ hasTimeZone, settings }: Program): string | undefined {
  return hasTimeZone ? settings.timeZone : undefined;
}

/** The date in the program's time zone, in days since 1970. */
export function today({ settings }: Timed, now: Date): number {
  const local = DateTime.fromJSDate(now, { zone: settings.timeZone });
  return local.setZone('utc', { keepLocalTime: true }).startOf('day').toMillis() / DAY_MS;
}

export function currentWeek(program: Timed, now: Date): number {
  return weekOfDay(today(program, now), weeksOf(program));
}

/** Whether a period is a week that has not begun. */
export function isAhead(program: Timed, period: number, now: Date): boolean {
  return program.periods !== 'integers' && period > currentWeek(program, now);
}

/** The first period that has not passed. The clock says nothing of integers. */
export function earliestOpen(program: Timed, now: Date): number {
  return program.periods === 'integers' ? -Infinity : currentWeek(program, now);
}

/** A period as a user gave it. It shows how a program with no data yet means to count. */
export function readPeriod(
  program: Timed,
  given: string | number,
  field = 'period',
): { period: number; periods: Calendar['kind'] } {
  const text = String(given);
  const periods = program.periods ?? (/^-?\d+$/.test(text) ? 'integers' : 'weeks');
  const calendar = calendarOf({ periods, settings: program.settings });
  return { period: checkField(field, () => parsePeriod(text, calendar, field)), periods };
}

export function PeriodField(options?: FieldOptions): PropertyDecorator {
  const rule = {
    schema: { oneOf: [{ type: 'string' }, { type: 'integer' }] },
    expected: 'a whole number, a date or an ISO week such as 2026-W07',
    accepts: (value: unknown) =>
      Number.isInteger(value) || (typeof value === 'string' && /^.{1,30}$/.test(value)),
  };
  return Field(rule, options);
}
