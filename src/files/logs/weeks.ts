import type { WeeklyCalendar } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import type { Sending } from '../../engine/validity/outages.js';
import { formatCount, LIMITS } from '../limits.js';
import type { MessageAttempt } from './listening.js';
import { earlier, packTime, partOfWeek } from './packed-times.js';
import type { PackedTime } from './packed-times.js';
import { withTried } from './sending.js';

/** The arrays have a value for each person, and are zero where there was no attempt. */
interface Week {
  readonly state: Int8Array;
  readonly first: Int32Array;
  /** A bit for each part of the week with an attempt. */
  readonly parts: Int32Array;
  /** How many people it has, and its first rows: all of them, in a week that may be a stray. */
  people: number;
  readonly rows: number[];
}

const ROWS_KEPT = 1_000;

/** A listening log with its retries folded: what is left of it is three numbers a person a week. */
export class ListeningWeeks {
  private readonly weeks = new Map<number, Week>();

  constructor(
    private readonly name: string,
    private readonly peopleCount: number,
    private readonly calendar: WeeklyCalendar,
  ) {}

  /** `stamp` stands for the attempt's own time as the person's first of the week. */
  add(attempt: MessageAttempt, state: number, stamp?: PackedTime): void {
    const { person, week } = attempt;
    const folded = this.weeks.get(week) ?? this.open(week);
    const time = packTime(attempt, week, this.calendar);
    if (folded.first[person] === 0) folded.people++;
    if (folded.rows.length < ROWS_KEPT) folded.rows.push(attempt.row);
    folded.state[person] = Math.max(folded.state[person], state);
    folded.first[person] = earlier(folded.first[person], stamp ?? time);
    folded.parts[person] |= partOfWeek(time);
  }

  /** The weeks with an attempt for anyone, in order. */
  covered(): number[] {
    return [...this.weeks.keys()].sort((a, b) => a - b);
  }

  /** By week, how many people had an attempt. */
  counts(): Map<number, number> {
    return new Map(Array.from(this.weeks, ([week, { people }]) => [week, people]));
  }

  /** Forgets a week, and returns its rows. */
  drop(week: number): number[] {
    const rows = this.weeks.get(week)?.rows ?? [];
    this.weeks.delete(week);
    return rows;
  }

  state(person: number, week: number): number {
    return this.weeks.get(week)?.state[person] ?? 0;
  }

  /** Undefined if the log does not cover the week. */
  firstMessage(person: number, week: number): PackedTime | undefined {
    return this.weeks.get(week)?.first[person];
  }

  parts(person: number, week: number): number {
    return this.weeks.get(week)?.parts[person] ?? 0;
  }

  sending(week: number, withState: number): Sending {
    return withTried(null, this.weeks.get(week)?.parts ?? new Int32Array(), withState);
  }

  checkRoomFor(weekCount: number): void {
    if (weekCount * this.peopleCount <= LIMITS.rows) return;
    throw new InputError(
      `${this.name} makes over ${formatCount(LIMITS.rows)} weeks of people's history. Leave out its oldest weeks.`,
    );
  }

  private open(week: number): Week {
    const { peopleCount } = this;
    this.checkRoomFor(this.weeks.size + 1);
    const folded = {
      state: new Int8Array(peopleCount),
      first: new Int32Array(peopleCount),
      parts: new Int32Array(peopleCount),
      people: 0,
      rows: [],
    };
    this.weeks.set(week, folded);
    return folded;
  }
}
