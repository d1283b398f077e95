import { CellError } from './errors.js';
import { numberOf } from './numbers.js';
import type { DecimalMark } from './numbers.js';
import { isBlank, plain } from './text.js';

const LONGEST_CALL = 86_400;
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|msecs?|millis|milliseconds?)$/, 0.001],
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:m|mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
];
/** h:mm:ss or m:ss. A workbook puts its day zero before a length of time. */
const CLOCK = /^(?:1899-12-3[01] )?(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d(?:\.\d+)?)$/;
const AMOUNT = /([\d.,]{1,12}) ?([a-z]{1,12}) ?/gy;

function secondsIn(unit: string): number | undefined {
  return UNITS.find(([names]) => names.test(unit))?.[1];
}

/** The seconds in the unit that a heading names, as in "Duration (min)" or "durationMs". */
export function unitNamedIn(heading: string): number | undefined {
  const words = plain(heading)
    .toLowerCase()
    .replace(/duration|time/g, ' ')
    .match(/[a-z]{2,}/g);
  return words?.map(secondsIn).findLast((seconds) => seconds !== undefined);
}

/** Reads the likes of "1 min 5 s". */
function sumOfAmounts(text: string, mark: DecimalMark | undefined): number {
  let total = 0;
  let length = 0;
  for (const [whole, amount, unit] of text.toLowerCase().matchAll(AMOUNT)) {
    total += (numberOf(amount, mark) ?? NaN) * (secondsIn(unit) ?? NaN);
    length += whole.length;
  }
  return length === text.length ? total : NaN;
}

/** Seconds. A bare number counts `unit` seconds each. */
export function parseDuration(cell: string, unit: number, mark?: DecimalMark): number | null {
  const text = plain(cell);
  if (isBlank(text)) return null;
  const clock = CLOCK.exec(text);
  const bare = numberOf(text, mark);
  let seconds: number;
  if (bare !== undefined) seconds = bare * unit;
  else if (clock) seconds = 3600 * Number(clock[1] || 0) + 60 * Number(clock[2]) + Number(clock[3]);
  else seconds = /^1899-12-3[01]$/.test(text) ? 0 : sumOfAmounts(text, mark);
  if (seconds >= 0 && seconds <= LONGEST_CALL) return seconds;
  throw new CellError(`is not the length of a call. Use seconds, from 0 to ${LONGEST_CALL}.`);
}
