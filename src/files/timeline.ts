import { firstDayOfWeek, periodLabel, weekOfDay } from '../engine/cohort/periods.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { InputError } from '../engine/input-error.js';
import { DAY_MS } from './cells/dates.js';
import { CellError, parseSetting } from './cells/errors.js';
import { placeIn, weeklyCalendar } from './cells/periods.js';
import type { Dated } from './cells/periods.js';
import { parseTime } from './cells/times.js';
import { Zone } from './cells/zone.js';
import { formatCount, LIMITS } from './limits.js';
import { distantWeeks, strayPeriods, weekInWrongYear, wrapsAtNewYear } from './meaning/strays.js';
import type { Counts } from './meaning/strays.js';
import type { Summary } from './report.js';
import type { ReadSettings } from './settings.js';
import { settingName } from './settings.js';

const INTEGERS: Calendar = { kind: 'integers' };

/** The day of the export: the one that was given, or else today. */
export function dayOfExport(settings: ReadSettings): number {
  const { asOf, timeZone, dateOrder, now = Date.now() } = settings;
  const zone = new Zone(timeZone);
  const given =
    asOf !== undefined &&
    parseSetting(settingName('asOf', settings), asOf, (text) =>
      parseTime(text, zone, { dateOrder }),
    );
  return Math.floor((given ? given.at : zone.at(now)) / DAY_MS);
}

/** The week that was in progress at the export. It is not yet a state. */
export function openWeekOf(settings: ReadSettings): number {
  const day = Math.min(dayOfExport(settings), dayOfExport({ ...settings, asOf: undefined }));
  return weekOfDay(day, weeklyCalendar(settings));
}

function together(own: Counts, known?: Counts): Counts {
  const counts = new Map(known);
  for (const [period, count] of own) counts.set(period, Math.max(count, counts.get(period) ?? 0));
  return counts;
}

/** The periods that a file covers, and the calendar in which it writes them. */
export class Timeline {
  /** The program's clock when the reading began. */
  readonly now: number;
  readonly currentWeek: number;
  readonly openWeek: number;
  /** Whether any period was written as a week of a year. */
  hasWeekNumbers = false;
  private readonly periods = new Set<number>();
  private found?: Calendar;
  private first = Infinity;
  private last = -Infinity;

  constructor(
    private readonly settings: ReadSettings,
    zone: Zone,
  ) {
    const weeks = weeklyCalendar(settings);
    this.now = zone.at(settings.now ?? Date.now());
    this.currentWeek = weekOfDay(Math.floor(this.now / DAY_MS), weeks);
    this.openWeek = openWeekOf(settings);
    if (settings.periods) this.found = settings.periods === 'weeks' ? weeks : INTEGERS;
  }

  calendar(): Calendar {
    return this.found ?? INTEGERS;
  }

  /** The first period placed decides between weeks and integers, unless a setting has. */
  place(dated: Dated): number {
    this.found ??= 'day' in dated ? weeklyCalendar(this.settings) : INTEGERS;
    const period = placeIn(this.found, dated);
    if (Math.max(this.last, period) - Math.min(this.first, period) >= LIMITS.periods) {
      const limit = formatCount(LIMITS.periods);
      throw new CellError(`makes the history span over ${limit} periods. Check it for a slip.`);
    }
    return period;
  }

  cover(period: number): void {
    this.periods.add(period);
    if (period < this.first) this.first = period;
    if (period > this.last) this.last = period;
  }

  covered(): Summary['periods'] {
    if (this.periods.size === 0) return undefined;
    const ends = [Math.min(...this.periods), Math.max(...this.periods)];
    const [first, last] = ends.map((period) => periodLabel(period, this.calendar()));
    return { first, last, count: this.periods.size };
  }

  /**
   * Takes each period's count of states, and returns why each stray period is one. It asks if week
   * numbers run across New Year, as no row is then at fault.
   */
  dropStrays(name: string, own: Counts): Map<number, string> {
    const { earlier, asWritten } = this.settings;
    if (asWritten) return new Map();
    const counts = together(own, earlier?.observed);
    const isNew = (period: number): boolean => own.has(period) && !earlier?.observed.has(period);
    const insist = `set ${settingName('asWritten', this.settings)}`;
    const label = (period: number): string => periodLabel(period, this.calendar());

    if (
      this.calendar().kind === 'integers' &&
      wrapsAtNewYear(counts) &&
      !(earlier && wrapsAtNewYear(earlier.observed))
    ) {
      throw new InputError(
        `${name} has periods that reach the end of a year's weeks and start again from 1, so the latest cannot be told. Add a year column, or write dates. If 52 or 53 is truly the latest, ${insist}.`,
      );
    }
    const misdated = this.hasWeekNumbers ? weekInWrongYear(counts) : undefined;
    if (misdated !== undefined && isNew(misdated)) {
      throw new InputError(
        `${name} has a week, that of ${label(misdated)}, which is a year away from the others. A week across New Year belongs to the year that has most of its days: 29 December 2025 is in 2026-W01. Mend its year, or ${insist}.`,
      );
    }
    const distant = this.calendar().kind === 'weeks' ? distantWeeks(counts, own) : [];
    const strays = [...strayPeriods(counts), ...distant].filter(isNew);
    for (const period of strays) this.periods.delete(period);
    const why = (period: number): string =>
      `Few rows are for ${label(period)}, and it is far from the other periods. Check it for a slip, or ${insist}.`;
    return new Map(strays.map((period) => [period, why(period)]));
  }

  /**
   * Takes a count for each week of a log, and returns the warning for each week that is left out as
   * too far from the others and from the `known` weeks of states.
   */
  dropDistant(own: Counts, known = this.settings.earlier?.observed): Map<number, string> {
    if (this.settings.asWritten) return new Map();
    const weeks = distantWeeks(together(own, known), own).filter((week) => !known?.has(week));
    for (const week of weeks) this.periods.delete(week);
    const why = (week: number): string =>
      `Left out, as the week of ${periodLabel(week, this.calendar())} is over a year from the others. Check its date, or set ${settingName('asWritten', this.settings)}.`;
    return new Map(weeks.map((week) => [week, why(week)]));
  }

  /** What to say of a file that reaches the week in progress. */
  openWeekNote(): string {
    const label = periodLabel(this.openWeek, this.calendar());
    return `The week of ${label} had not ended, so states stop before it.`;
  }

  /** A doubt about the numbering, since only consecutive periods make a transition. */
  doubt(): string | undefined {
    const { periods } = this;
    if (periods.size < 2 || [...periods].some((period) => periods.has(period + 1)))
      return undefined;
    return 'No two periods are consecutive, so nothing can be learned from them. Number them 1, 2, 3, or give one date a week.';
  }

  /** The first day of the latest week; -Infinity if they are numbered. */
  latestDay(): number {
    const calendar = this.calendar();
    return calendar.kind === 'weeks' && this.periods.size > 0
      ? firstDayOfWeek(this.last, calendar)
      : -Infinity;
  }
}
