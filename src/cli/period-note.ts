import { periodLabel, weekOfDay } from '../engine/cohort/periods.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { DAY_MS } from '../files/cells/dates.js';
import { Zone } from '../files/cells/zone.js';

function ageInWords(weeks: number): string {
  if (weeks === 0) return 'this week';
  if (weeks === -1) return 'next week';
  if (weeks < 0) return `${-weeks} weeks ahead`;
  const age = weeks === 1 ? '1 week' : `${weeks} weeks`;
  return `${age} ago. For this week's list, add the states since then`;
}

/** Which period a list is for, and how old that is. It reads the clock, so it goes in no file. */
export function periodNote(period: number, calendar: Calendar, zone?: string): string {
  const label = periodLabel(period, calendar);
  if (calendar.kind === 'integers') return `This list is for period ${label}.`;
  const thisWeek = weekOfDay(Math.floor(new Zone(zone).at(Date.now()) / DAY_MS), calendar);
  return `This list is for the week of ${label}, which is ${ageInWords(thisWeek - period)}.`;
}
