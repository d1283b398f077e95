import { periodLabel, weekOfDay } from '../engine/cohort/periods.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { DAY_MS } from './cells/dates.js';
import { CellError } from './cells/errors.js';
import { placeIn, weeklyCalendar } from './cells/periods.js';
import type { Dated } from './cells/periods.js';
import type { Zone } from './cells/zone.js';
import { formatCount, LIMITS } from './limits.js';
import type { Summary } from './report.js';
import type { ReadSettings } from './settings.js';

const INTEGERS: Calendar = { kind: 'integers' };

/** The periods that a file covers, and the calendar in which it writes them. */
export class Timeline {
  /** The program's clock when the reading began. */
  readonly now: number;
  readonly currentWeek: number;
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
    const [first, last] = [this.first, this.last].map((p) => periodLabel(p, this.calendar()));
    return { first, last, count: this.periods.size };
  }

  /** A doubt about the numbering, since only consecutive periods make a transition. */
  doubt(): string | undefined {
    const { periods, first, last } = this;
    if (periods.size > 1 && ![...periods].some((period) => periods.has(period + 1))) {
      return 'No two periods are consecutive, so nothing can be learned from them. Number them 1, 2, 3, or give one date a week.';
    }
    const wraps = first === 1 && (last === 52 || last === 53) && periods.size < last - 4;
    if (this.found?.kind !== 'integers' || !wraps) return undefined;
    return `Period ${last} was read as the latest. If the periods are week numbers that run across New Year, write them like 2026-W01.`;
  }
}
