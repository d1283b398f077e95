import { DAY_MS } from '../cells/dates.js';
import type { Column } from '../columns/column.js';
import { InputError } from '../../engine/input-error.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';

const YEAR = 365.25;

/** Read as Gregorian, a Nepali date of today is 56.7 years ahead, and an Ethiopian one 7.7 behind. */
const NEPALI_YEARS = { from: 45, to: 65 };
export const ETHIOPIAN_YEARS = {
  /** For the latest row of a history or a log, which is at most some months old. */
  logged: { from: -8.1, to: -7.6 },
  /** For a register, whose latest enrolment may be older, and whose latest end is still to come. */
  registered: { from: -10, to: -5 },
} as const;

/** Asks for the calendar if a column's latest day is as far from `today` as another calendar's would be. */
export function checkCalendar(
  { name, settings }: Table,
  column: Column | undefined,
  latest: number,
  behind: { from: number; to: number },
  today = (settings.now ?? Date.now()) / DAY_MS,
): void {
  if (!column || column.calendarName) return;
  const years = (latest - today) / YEAR;
  const suspect = [
    {
      ...NEPALI_YEARS,
      calendar: 'bikram-sambat',
      found: `is ${Math.round(years)} years ahead, as Nepali dates are`,
    },
    {
      ...behind,
      calendar: 'ethiopian',
      found: `is ${Math.round(-years)} years before the present or the history, as Ethiopian dates are`,
    },
  ].find(({ from, to }) => years >= from && years <= to);
  if (!suspect) return;
  const setting = settingName('calendar', settings);
  throw new InputError(
    `${name}, column ${JSON.stringify(column.header)}: Its latest date ${suspect.found}. Set ${setting} to ${suspect.calendar}, or to gregorian if the dates are meant as written.`,
  );
}
