import { MAX_STATES } from '../../engine/cohort/history.js';
import type { People } from '../../engine/cohort/people.js';
import { InputError } from '../../engine/input-error.js';
import { weeklyCalendar } from '../cells/periods.js';
import { areThresholds } from '../columns/mapping.js';
import { counted } from '../report.js';
import { DEFAULT_THRESHOLDS, settingName } from '../settings.js';
import type { ListeningSettings, ReadSettings } from '../settings.js';
import type { ListeningReading } from './listening.js';
import { WeeklyStates, weeksFrom, weeksSpanned } from './weekly-states.js';
import type { ListenedWeek, Silence } from './weekly-states.js';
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

/** Turns a log into weekly states: add each attempt to `states`, `finish`, and then ask. */
export class StateMaker {
  readonly states: WeeklyStates;
  private readonly countsSilence: boolean;
  private spanned: number[] = [];

  constructor(
    private readonly reading: ListeningReading,
    private readonly people: Pick<People, 'status' | 'enrolled' | 'ends'>,
    settings: Settings,
  ) {
    const { name, roster, eventThresholds } = reading;
    this.states = new WeeklyStates(
      new ListeningWeeks(name, roster.ids.length, weeklyCalendar(settings)),
      thresholdsOf(settings, eventThresholds),
      eventThresholds !== undefined,
    );
    this.countsSilence = settings.silentWeeks === 'not-engaged' || this.states.areEvents;
  }

  /** Returns the weeks that were left out as strays. */
  finish(): number[] {
    const { notes, warnings, timeline, name } = this.reading;
    const { weeks, thresholds, areEvents, topState } = this.states;
    const distant = timeline.dropDistant(weeks.counts());
    for (const [week, why] of distant) for (const row of weeks.drop(week)) warnings.add(why, row);
    const strays = timeline.dropStrays(name, weeks.counts());
    for (const [week, why] of strays) {
      for (const row of weeks.drop(week))
        this.reading.reject(row, this.reading.has('date') ? 'date' : 'time', why);
    }
    const covered = weeks.covered();
    const last = covered.at(-1) ?? -Infinity;
    const all = weeksFrom(covered.at(0) ?? 0, last);
    this.spanned = this.countsSilence ? weeksSpanned(covered) : covered;
    weeks.checkRoomFor(this.spanned.length);

    const silence = this.countsSilence ? 'not engaged' : 'missing';
    const measure = areEvents
      ? `(${thresholds.join(', ')}) that its events add up to`
      : `(${thresholds.join(', ')} s) that its longest call reached`;
    notes.add(`A week's state counts the thresholds ${measure}. A week with no row is ${silence}.`);
    if (topState === 0 && !areEvents) {
      warnings.add(
        `No call lasts ${thresholds[0]} s. Check that the times listened are in seconds.`,
      );
    }
    if (all.length > covered.length) {
      notes.add(
        `The log has ${counted(all.length - covered.length, 'week')} with no row for anyone.`,
      );
    }
    if (last >= timeline.openWeek) notes.add(timeline.openWeekNote());
    return [...distant.keys(), ...strays.keys()];
  }

  /** The weeks in which anyone may have a state, in order, those in progress included. */
  span(): readonly number[] {
    return this.spanned;
  }

  weeksOf(person: number): Iterable<ListenedWeek> {
    return this.states.weeksOf(person, this.spanned, this.silenceOf(person));
  }

  /** Silence counts only within the program, and only for someone whom the log could name. */
  silenceOf(person: number): Silence | undefined {
    if (!this.countsSilence || !this.reading.couldName(person)) return undefined;
    const { status, enrolled, ends } = this.people;
    const [first, last] = [enrolled?.[person] ?? NaN, ends?.[person] ?? NaN];
    return {
      from: Number.isNaN(first) ? -Infinity : first,
      to: Number.isNaN(last) ? Infinity : last,
      hasLeft: (status?.[person] ?? 'active') !== 'active',
    };
  }
}
