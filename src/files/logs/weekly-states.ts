import { erasOf } from '../meaning/strays.js';
import type { MessageAttempt } from './listening.js';
import { END_OF_WEEK } from './packed-times.js';
import type { PackedTime } from './packed-times.js';
import type { ListeningWeeks } from './weeks.js';

/** The weeks in which a person's silence counts as not engaged. */
export interface Silence {
  readonly from: number;
  readonly to: number;
  /** Someone who has left is no dropout, so it then also ends with their last attempt. */
  readonly hasLeft: boolean;
}

export interface ListenedWeek {
  readonly week: number;
  readonly state: number;
  /** Both are 0 for a silence. */
  readonly first: PackedTime;
  readonly parts: number;
}

export function weeksFrom(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);
}

/** The weeks in which silence can count. Over a year with no row for anyone is a pause, and not silence. */
export function weeksSpanned(covered: Iterable<number>): number[] {
  const eras = erasOf(new Map(Array.from(covered, (week) => [week, 1])));
  return eras.flatMap((era) => weeksFrom(era[0], era[era.length - 1]));
}

/** The states that attempts make, whether they come from a file or from storage. */
export class WeeklyStates {
  topState = 0;
  /** In a log of events, by week, each person's total. */
  private readonly totals = new Map<number, Map<number, number>>();

  constructor(
    readonly weeks: ListeningWeeks,
    readonly thresholds: readonly number[],
    readonly areEvents: boolean,
  ) {}

  add(attempt: MessageAttempt): void {
    const { thresholds, areEvents } = this;
    const amount = areEvents ? this.addUp(attempt) : attempt.seconds;
    let state = 0;
    while (state < thresholds.length && amount >= thresholds[state]) state++;
    this.topState = Math.max(this.topState, state);
    // An event is what a call hopes to bring about, so a call bears on the week that it is made in.
    this.weeks.add(attempt, state, areEvents ? END_OF_WEEK : undefined);
  }

  /** A person's weeks of the span that have a state. */
  *weeksOf(person: number, span: readonly number[], silence?: Silence): Generator<ListenedWeek> {
    const { weeks } = this;
    const lastTried = silence?.hasLeft
      ? (span.findLast((week) => weeks.firstMessage(person, week)) ?? -Infinity)
      : Infinity;
    for (const week of span) {
      const first = weeks.firstMessage(person, week) ?? 0;
      const isSilent = silence && week >= silence.from && week <= Math.min(silence.to, lastTried);
      if (first === 0 && !isSilent) continue;
      yield { week, state: weeks.state(person, week), first, parts: weeks.parts(person, week) };
    }
  }

  private addUp({ week, person, seconds }: MessageAttempt): number {
    const ofWeek = this.totals.get(week) ?? new Map<number, number>();
    const total = (ofWeek.get(person) ?? 0) + seconds;
    this.totals.set(week, ofWeek.set(person, total));
    return total;
  }
}
