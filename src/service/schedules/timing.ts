import { DateTime } from 'luxon';
import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import { HOUR_MS, later } from '../platform/clock.js';
import type { Plain } from '../platform/plain.js';
import { currentWeek, weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import type { Schedule } from './schedule.entity.js';

const WEEK_DAYS = 7;

type Timed = Pick<Program, 'periods' | 'settings'>;
type Slot = Pick<Schedule, 'weekday' | 'time'>;

/** When a schedule falls in a week. A time that the clocks skip moves to just after the gap. */
export function slotIn(program: Timed, { weekday, time }: Plain<Slot>, week: number): Date {
  const { weekStart, timeZone: zone } = program.settings;
  const day =
    firstDayOfWeek(week, weeksOf(program)) + ((weekday - weekStart + WEEK_DAYS) % WEEK_DAYS);
  return DateTime.fromISO(`${isoDate(day)}T${time}`, { zone }).toJSDate();
}

export function firstWeekFrom(program: Timed, slot: Plain<Slot>, now: Date): number {
  const week = currentWeek(program, now);
  return slotIn(program, slot, week) >= now ? week : week + 1;
}

/** When a run stops waiting for data: in time for the week's last day, whatever was asked. */
export function deadlineIn(
  program: Timed,
  schedule: Plain<Slot> & Pick<Schedule, 'waitHours'>,
  week: number,
): Date {
  const slot = slotIn(program, schedule, week);
  const lastDay = slotIn(program, { weekday: program.settings.weekStart - 1, time: '00:00' }, week);
  const asked = later(slot, schedule.waitHours * HOUR_MS);
  if (asked <= lastDay) return asked;
  return slot > lastDay ? slot : lastDay;
}
