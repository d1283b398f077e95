import { DAY_MS, dayNumber, dayOf, orderOfDate } from './dates.js';
import type { DateOrder, DateStyle } from './dates.js';
import { CellError } from './errors.js';
import { isBlank, plain } from './text.js';
import type { Zone } from './zone.js';

/** A reading of the program's clock. */
export interface LocalTime {
  /** Milliseconds since 1970. */
  readonly at: number;
  /** False if only the day is known; `at` is then its start. */
  readonly timed: boolean;
  /** Given if the time came with an offset or as an epoch time, so that the zone decides `at`. */
  readonly instant?: number;
  readonly isEpoch?: boolean;
}

const LONGEST_TIME = 80;
const ZERO = '0'.charCodeAt(0);
const FURTHEST_OFFSET = 1400;
const EARLIEST = Date.UTC(1990, 0);
const LATEST = Date.UTC(2100, 0);
/** The serial number of 1970-01-01 in spreadsheets. */
const SERIAL_OF_DAY_ZERO = 25_569;

const SERIAL = /^\d{5}(?:[.,]\d+)?$/;
const EPOCH_SECONDS = /^\d{10}(?:[.,]\d+)?$|^\d[.,]\d{9,}E\+0?9$/i;
const EPOCH_MILLISECONDS = /^\d{13}(?:\.0+)?$/;
const USUAL = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
const COMPACT = /^(\d{8})T?(\d\d)(\d\d)(\d\d)(Z|[+-]\d{4})?$/;
const CLOCK =
  /(?:^|(?<=\d)T|[ ,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\b\.?)?(?: ?(?:UTC|GMT)?([+-]\d{1,2}(?::?\d\d)?)| ?([a-z]{1,5})\b)?(?: \(.*\))?/i;
/** Hours east of UTC, for the names that RFC 2822 defines. */
const NAMED_OFFSETS: Partial<Record<string, number>> = {
  Z: 0,
  UT: 0,
  UTC: 0,
  GMT: 0,
  EDT: -4,
  EST: -5,
  CDT: -5,
  CST: -6,
  MDT: -6,
  MST: -7,
  PDT: -7,
  PST: -8,
};

function withoutClock(text: string, clock: RegExpExecArray | null): string {
  if (!clock) return text;
  return `${text.slice(0, clock.index)} ${text.slice(clock.index + clock[0].length)}`.trim();
}

function millisecondsOf(clock: readonly (string | undefined)[]): number {
  const [, hours, minutes, seconds = '0', fraction = '0', half] = clock;
  let hour = Number(hours);
  if (hour > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 60) {
    throw new CellError('is not a time of day. Write it like 2026-03-05 14:30.');
  }
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  return 1000 * (3600 * hour + 60 * Number(minutes) + Number(`${seconds}.${fraction}`));
}

/** How far the written time is ahead of UTC, in minutes; undefined if it is already local. */
function offsetOf(clock: readonly (string | undefined)[], zone: Zone): number | undefined {
  const [offset, letters] = [clock[6], clock[7]?.toUpperCase()];
  if (offset) {
    const digits = offset.slice(1).replace(':', '');
    const hhmm = digits.length > 2 ? Number(digits) : 100 * Number(digits);
    if (hhmm > FURTHEST_OFFSET) throw new CellError('has no real offset. Write one like +05:30.');
    return (offset.startsWith('-') ? -1 : 1) * (60 * Math.floor(hhmm / 100) + (hhmm % 100));
  }
  if (!letters) return undefined;
  const hours = NAMED_OFFSETS[letters];
  if (hours === 0) return 0;
  if (zone.isCalled(letters)) return undefined;
  if (hours !== undefined) return 60 * hours;
  throw new CellError(
    `names a zone that is not ${zone.name}. Set the time zone, or write an offset such as +05:30.`,
  );
}

/** Most logs have millions of times in this one form, which is worth a short cut. */
function fromUsual(text: string, { calendar }: DateStyle): LocalTime | undefined {
  if (!USUAL.test(text)) return undefined;
  const pair = (at: number): number =>
    10 * (text.charCodeAt(at) - ZERO) + text.charCodeAt(at + 1) - ZERO;
  const day = dayNumber(100 * pair(0) + pair(2), pair(5), pair(8), calendar);
  return { at: day * DAY_MS + 1000 * (3600 * pair(11) + 60 * pair(14) + pair(17)), timed: true };
}

function fromEpoch(instant: number, zone: Zone): LocalTime {
  return { at: zone.localise(instant), timed: true, instant, isEpoch: true };
}

function fromNumber(text: string, zone: Zone): LocalTime | undefined {
  const value = Number(text.replace(',', '.'));
  if (EPOCH_SECONDS.test(text)) return fromEpoch(1000 * value, zone);
  if (EPOCH_MILLISECONDS.test(text)) return fromEpoch(value, zone);
  if (!SERIAL.test(text)) return undefined;
  const seconds = Math.round(((value - SERIAL_OF_DAY_ZERO) * DAY_MS) / 1000);
  return { at: 1000 * seconds, timed: !Number.isInteger(value) };
}

function fromWords(text: string, zone: Zone, style: DateStyle): LocalTime | undefined {
  const spaced = text.replace(COMPACT, '$1 $2:$3:$4$5');
  const clock = CLOCK.exec(spaced);
  const day = dayOf(withoutClock(spaced, clock), style);
  if (day === undefined) return undefined;
  if (!clock) return { at: day * DAY_MS, timed: false };
  const written = day * DAY_MS + millisecondsOf(clock);
  const offset = offsetOf(clock, zone);
  if (offset === undefined) return { at: written, timed: true };
  const instant = written - 60_000 * offset;
  return { at: zone.localise(instant, offset), timed: true, instant };
}

/** As `parseTime`, in any year, as for a date of birth. */
export function parseAnyTime(cell: string, zone: Zone, style: DateStyle): LocalTime | null {
  const text = plain(cell);
  if (isBlank(text)) return null;
  const time =
    text.length > LONGEST_TIME
      ? undefined
      : (fromUsual(text, style) ?? fromNumber(text, zone) ?? fromWords(text, zone, style));
  if (!time) throw new CellError('is not a date. Write it like 2026-03-05 or 2026-03-05 14:30.');
  return time;
}

/** A date, with or without a time, in any common form. One without a zone is local already. */
export function parseTime(cell: string, zone: Zone, style: DateStyle = {}): LocalTime | null {
  const time = parseAnyTime(cell, zone, style);
  if (time && (time.at < EARLIEST || time.at >= LATEST)) {
    throw new CellError('is not between 1990 and 2099. Check its year.');
  }
  return time;
}

/** Whether a cell holds a time of day and no date. */
export function isClock(cell: string): boolean {
  const text = plain(cell);
  const clock = text.length > LONGEST_TIME ? null : CLOCK.exec(text);
  return clock !== null && withoutClock(text, clock) === '';
}

/** The date order that a cell proves its column to use, if it proves one. */
export function orderShownBy(cell: string, months?: number): DateOrder | undefined {
  const text = plain(cell);
  return text.length > LONGEST_TIME
    ? undefined
    : orderOfDate(withoutClock(text, CLOCK.exec(text)), months);
}

/** Whether a cell is a written date, even one that is ambiguous or wrong. */
export function looksLikeDate(cell: string): boolean {
  const text = plain(cell);
  if (text.length > LONGEST_TIME) return false;
  try {
    return dayOf(withoutClock(text, CLOCK.exec(text)), {}) !== undefined;
  } catch (error) {
    if (error instanceof CellError) return true;
    throw error;
  }
}
