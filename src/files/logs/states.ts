import { MAX_STATES } from '../../engine/cohort/history.js';
import type { People } from '../../engine/cohort/people.js';
import { periodLabel, weekOfDay } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import { parseSetting } from '../cells/errors.js';
import { weeklyCalendar } from '../cells/periods.js';
import { parseTime } from '../cells/times.js';
import { Zone } from '../cells/zone.js';
import { counted } from '../report.js';
import { settingName } from '../settings.js';
import type { ListeningSettings, ReadSettings } from '../settings.js';
import type { ListeningReading } from './listening.js';
import { ListeningWeeks } from './weeks.js';

export const DEFAULT_THRESHOLDS: readonly number[] = [30];

export function checkThresholds(thresholds: readonly number[], setting: string): void {
  const rises = thresholds.every((seconds, i) => seconds > (i === 0 ? 0 : thresholds[i - 1]));
  if (rises && thresholds.length > 0 && thresholds.length < MAX_STATES) return;
  throw new InputError(
    `${setting} must be 1 to ${MAX_STATES - 1} numbers of seconds, above 0 and rising, such as 30 or 15,60.`,
  );
}

export function stateOf(seconds: number, thresholds: readonly number[]): number {
  let state = 0;
  while (state < thresholds.length && seconds >= thresholds[state]) state++;
  return state;
}

export interface FoldedLog {
  readonly weeks: ListeningWeeks;
  /** The weeks that the log covers and that had ended, in order. */
  readonly ended: readonly number[];
}

function firstOpenWeek(
  reading: ListeningReading,
  settings: ReadSettings & ListeningSettings,
): number {
  const { currentWeek } = reading.timeline;
  if (settings.asOf === undefined) return currentWeek;
  const { at } = parseSetting(settingName('asOf', settings), settings.asOf, (text) =>
    parseTime(text, new Zone(settings.timeZone), settings.dateOrder),
  );
  return Math.min(currentWeek, weekOfDay(Math.floor(at / DAY_MS), weeklyCalendar(settings)));
}

/** Reads the whole log, and remarks on the weeks that are not yet states or that look short. */
export async function foldLog(
  reading: ListeningReading,
  settings: ReadSettings & ListeningSettings,
): Promise<FoldedLog> {
  const calendar = weeklyCalendar(settings);
  const open = firstOpenWeek(reading, settings);
  const weeks = new ListeningWeeks(reading.name, reading.roster.ids.length, calendar);
  let longest = 0;
  await reading.each((attempt) => {
    weeks.add(attempt);
    longest = Math.max(longest, attempt.seconds);
  });
  const [least] = settings.thresholds ?? DEFAULT_THRESHOLDS;
  if (longest < least) {
    reading.warnings.add(`No call lasts ${least} s. Check that the times listened are in seconds.`);
  }

  const label = (week: number): string => periodLabel(week, calendar);
  const ended = weeks.covered().filter((week) => week < open);
  const last = ended.at(-1);
  if (ended.length < weeks.covered().length) {
    reading.notes.add(`The week of ${label(open)} had not ended, so states stop before it.`);
  } else if (last !== undefined && settings.asOf === undefined && weeks.stopsEarly(last)) {
    reading.warnings.add(
      `The week of ${label(last)} stops on an earlier day than the others. If the log was exported before it ended, set ${settingName('asOf', settings)} to the day of the export.`,
    );
  }
  const gaps = last === undefined ? 0 : last - ended[0] + 1 - ended.length;
  if (gaps > 0)
    reading.warnings.add(`The log has ${counted(gaps, 'week')} with no row for anyone.`);
  return { weeks, ended };
}

/**
 * The weeks in which silence means that a person did not listen: those of the log's span in which
 * they were in the program. Someone who has left is not a dropout after their last attempt.
 */
function silentSpan({ weeks, ended }: FoldedLog, people: People, person: number): [number, number] {
  const enrolled = people.enrolled?.[person] ?? NaN;
  const ends = people.ends?.[person] ?? NaN;
  const from = enrolled > ended[0] ? enrolled : ended[0];
  let to = ended[ended.length - 1];
  if ((people.status?.[person] ?? 'active') !== 'active') {
    to = ended.findLast((week) => weeks.seconds(person, week) !== undefined) ?? -Infinity;
  }
  return [from, ends < to ? ends : to];
}

/** Each person's weeks, in order, with the seconds of the longest call; 0 for a silence that counts. */
export function* listeningOf(
  log: FoldedLog,
  people: People,
  countsSilence: (person: number) => boolean,
): Generator<{ person: number; week: number; seconds: number }> {
  const { weeks, ended } = log;
  if (ended.length === 0) return;
  const span = Array.from(
    { length: ended[ended.length - 1] - ended[0] + 1 },
    (_, i) => ended[0] + i,
  );
  for (let person = 0; person < people.ids.length; person++) {
    const counts = countsSilence(person);
    const [from, to] = counts ? silentSpan(log, people, person) : [0, -1];
    for (const week of counts ? span : ended) {
      const seconds = weeks.seconds(person, week) ?? (week >= from && week <= to ? 0 : undefined);
      if (seconds !== undefined) yield { person, week, seconds };
    }
  }
}
