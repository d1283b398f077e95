import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import type { WeeklyCalendar } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import type { LocalTime } from '../cells/times.js';
import { formatCount, LIMITS } from '../limits.js';
import type { FirstMessage } from './calls.js';
import type { MessageAttempt } from './listening.js';

/** A value for each person. Zero stands for no attempt, so that unused pages cost no memory. */
interface Week {
  /** One more than the milliseconds of the longest call. */
  readonly longest: Int32Array;
  /** 1 + 2 × the first attempt's milliseconds into the week, plus 1 if its time of day is known. */
  readonly first: Int32Array;
  /** The last attempt for anyone, in milliseconds into the week. */
  last: number;
}

/** A listening log with its retries folded: what is left of it is a few numbers a person a week. */
export class ListeningWeeks {
  private readonly weeks = new Map<number, Week>();

  constructor(
    private readonly name: string,
    private readonly peopleCount: number,
    private readonly calendar: WeeklyCalendar,
  ) {}

  add({ person, week, at, timed, seconds }: MessageAttempt): void {
    const folded = this.weeks.get(week) ?? this.open(week);
    const into = Math.floor(at) - this.startOf(week);
    const first = 1 + 2 * into + Number(timed);
    if (folded.first[person] === 0 || first < folded.first[person]) folded.first[person] = first;
    folded.longest[person] = Math.max(folded.longest[person], 1 + Math.round(1000 * seconds));
    folded.last = Math.max(folded.last, into);
  }

  /** The weeks with an attempt for anyone, in order. */
  covered(): number[] {
    return [...this.weeks.keys()].sort((a, b) => a - b);
  }

  /** The longest call of the week; undefined if there was no attempt. */
  seconds(person: number, week: number): number | undefined {
    const longest = this.weeks.get(week)?.longest[person] ?? 0;
    return longest === 0 ? undefined : (longest - 1) / 1000;
  }

  firstMessage(person: number, week: number): FirstMessage {
    const first = this.weeks.get(week)?.first[person];
    if (first === undefined) return 'unknown';
    return first === 0 ? 'none' : this.decode(first, week);
  }

  /** Whether a week's attempts stop on an earlier weekday than those of every week before it. */
  stopsEarly(week: number): boolean {
    const lastDay = (of: number): number => Math.floor((this.weeks.get(of)?.last ?? 0) / DAY_MS);
    const before = this.covered().filter((other) => other < week);
    return before.length > 0 && before.every((other) => lastDay(other) > lastDay(week));
  }

  private decode(first: number, week: number): LocalTime {
    return { at: this.startOf(week) + Math.floor((first - 1) / 2), timed: first % 2 === 0 };
  }

  private startOf(week: number): number {
    return firstDayOfWeek(week, this.calendar) * DAY_MS;
  }

  private open(week: number): Week {
    if ((this.weeks.size + 1) * this.peopleCount > LIMITS.rows) {
      throw new InputError(
        `${this.name} makes over ${formatCount(LIMITS.rows)} weeks of people's history. Leave out its oldest weeks.`,
      );
    }
    const { peopleCount } = this;
    const folded = {
      longest: new Int32Array(peopleCount),
      first: new Int32Array(peopleCount),
      last: 0,
    };
    this.weeks.set(week, folded);
    return folded;
  }
}
