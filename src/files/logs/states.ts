import { MAX_STATES } from '../../engine/cohort/history.js';
import type { People } from '../../engine/cohort/people.js';
import { periodLabel, weekOfDay } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import { parseSetting } from '../cells/errors.js';
import { weeklyCalendar } from '../cells/periods.js';
import { parseTime } from '../cells/times.js';
import { Zone } from '../cells/zone.js';
import { areThresholds } from '../columns/mapping.js';
import { counted } from '../report.js';
import { DEFAULT_THRESHOLDS, settingName } from '../settings.js';
import type { ListeningSettings, ReadSettings } from '../settings.js';
import type { ListeningReading, MessageAttempt } from './listening.js';
import { END_OF_WEEK } from './packed-times.js';
import type { PackedTime } from './packed-times.js';
import { ListeningWeeks } from './weeks.js';

type Settings = ReadSettings & ListeningSettings;

export function checkThresholds(thresholds: readonly number[], setting: string): void {
  if (areThresholds(thresholds)) return;
  throw new InputError(
    `${setting} must be 1 to ${MAX_STATES - 1} numbers of seconds, above 0 and rising, such as 30 or 15,60.`,
  );
}

function thresholdsOf(settings: Settings, ofEvents?: readonly number[]): readonly number[] {
  const thresholds = ofEvents ?? settings.thresholds ?? DEFAULT_THRESHOLDS;
  const { stateCount = thresholds.length + 1 } = settings;
  const setting = ofEvents ? 'eventThresholds' : settingName('thresholds', settings);
  checkThresholds(thresholds, setting);
  if (stateCount === thresholds.length + 1) return thresholds;
  const needed = counted(stateCount - 1, 'number');
  throw new InputError(
    `There are ${stateCount} states, so ${setting} must be ${needed}${ofEvents ? '' : ' of seconds'}.`,
  );
}

function weekOfExport(settings: Settings): number {
  if (settings.asOf === undefined) return Infinity;
  const { at } = parseSetting(settingName('asOf', settings), settings.asOf, (text) =>
    parseTime(text, new Zone(settings.timeZone), { dateOrder: settings.dateOrder }),
  );
  return weekOfDay(Math.floor(at / DAY_MS), weeklyCalendar(settings));
}

function addUp(
  totals: Map<number, Map<number, number>>,
  { week, person, seconds }: MessageAttempt,
): number {
  const ofWeek = totals.get(week) ?? new Map<number, number>();
  const total = (ofWeek.get(person) ?? 0) + seconds;
  totals.set(week, ofWeek.set(person, total));
  return total;
}

/** Turns a log's attempts into weekly states: `add` each, `finish`, and then ask. */
export class StateMaker {
  readonly thresholds: readonly number[];
  readonly weeks: ListeningWeeks;
  /** The week that was in progress when the log was exported. It is not yet a state. */
  readonly openWeek: number;
  private readonly countsSilence: boolean;
  private spanned: number[] = [];
  private topState = 0;
  /** In a log of events, by week, each person's total. */
  private readonly totals?: Map<number, Map<number, number>>;

  constructor(
    private readonly reading: ListeningReading,
    private readonly people: Pick<People, 'status' | 'enrolled' | 'ends'>,
    private readonly settings: Settings,
  ) {
    this.thresholds = thresholdsOf(settings, reading.eventThresholds);
    this.totals = reading.eventThresholds && new Map();
    this.countsSilence = settings.silentWeeks === 'not-engaged' || this.totals !== undefined;
    this.openWeek = Math.min(reading.timeline.currentWeek, weekOfExport(settings));
    const peopleCount = reading.roster.ids.length;
    this.weeks = new ListeningWeeks(reading.name, peopleCount, weeklyCalendar(settings));
  }

  add(attempt: MessageAttempt): void {
    const { thresholds } = this;
    const amount = this.totals ? addUp(this.totals, attempt) : attempt.seconds;
    let state = 0;
    while (state < thresholds.length && amount >= thresholds[state]) state++;
    this.topState = Math.max(this.topState, state);
    // An event is what a call hopes to bring about, so a call bears on the week that it is made in.
    this.weeks.add(attempt, state, this.totals && END_OF_WEEK);
  }

  finish(): void {
    const { notes, warnings, timeline, name } = this.reading;
    for (const [week, why] of timeline.dropStrays(name, this.weeks.counts())) {
      for (const row of this.weeks.drop(week))
        this.reading.reject(row, this.reading.has('date') ? 'date' : 'time', why);
    }
    const covered = this.weeks.covered();
    const length = covered.length > 0 ? covered[covered.length - 1] - covered[0] + 1 : 0;
    const all = Array.from({ length }, (_, i) => covered[0] + i);
    this.spanned = this.countsSilence ? all : covered;

    const silence = this.countsSilence ? 'not engaged' : 'missing';
    const thresholds = this.thresholds.join(', ');
    const measure = this.totals
      ? `(${thresholds}) that its events add up to`
      : `(${thresholds} s) that its longest call reached`;
    notes.add(`A week's state counts the thresholds ${measure}. A week with no row is ${silence}.`);
    if (this.topState === 0 && !this.totals) {
      warnings.add(
        `No call lasts ${this.thresholds[0]} s. Check that the times listened are in seconds.`,
      );
    }
    if (length > covered.length) {
      warnings.add(
        `The log has ${counted(length - covered.length, 'week')} with no row for anyone.`,
      );
    }
    if (covered.length > 0) this.remarkOnLast(covered[covered.length - 1]);
  }

  /** The weeks in which anyone may have a state, in order, those in progress included. */
  span(): readonly number[] {
    return this.spanned;
  }

  /** A person's weeks of the span that have a state. `first` is 0 for a silence. */
  *weeksOf(person: number): Generator<{ week: number; state: number; first: PackedTime }> {
    const [from, to] = this.silentSpan(person);
    for (const week of this.spanned) {
      const first = this.weeks.firstMessage(person, week) ?? 0;
      if (first !== 0 || (week >= from && week <= to)) {
        yield { week, state: this.weeks.state(person, week), first };
      }
    }
  }

  /** Silence counts only within the program: someone who has left is no dropout. */
  private silentSpan(person: number): [number, number] {
    if (!this.countsSilence || !this.reading.couldName(person)) return [Infinity, -Infinity];
    const { status, enrolled, ends } = this.people;
    const [first, last] = [enrolled?.[person] ?? NaN, ends?.[person] ?? NaN];
    let to = Number.isNaN(last) ? Infinity : last;
    if ((status?.[person] ?? 'active') !== 'active') {
      const lastTried = this.spanned.findLast((week) => this.weeks.firstMessage(person, week));
      to = Math.min(to, lastTried ?? -Infinity);
    }
    return [Number.isNaN(first) ? -Infinity : first, to];
  }

  private remarkOnLast(last: number): void {
    const { reading, settings } = this;
    const label = (week: number): string => periodLabel(week, weeklyCalendar(settings));
    if (last >= this.openWeek) {
      reading.notes.add(
        `The week of ${label(this.openWeek)} had not ended, so states stop before it.`,
      );
    } else if (settings.asOf === undefined && this.weeks.stopsEarly(last)) {
      reading.warnings.add(
        `The week of ${label(last)} stops on an earlier day than the others. If the log was exported before it ended, set ${settingName('asOf', settings)} to the day of the export.`,
      );
    }
  }
}
