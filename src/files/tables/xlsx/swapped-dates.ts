import type { ColumnWarning } from '../grid.js';

/*
 * An Excel that reads month-first turns a day-first 08/12/2026 into 12 August, and leaves
 * 15/12/2026 as text, since there is no month 15. The same happens the other way round.
 */

const WRITTEN = /^\s*(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)(?:$|[\s,T])/;
/** Days up to 12 are two dates in five. Many more than that need other evidence. */
const MOST_REAL_PER_TEXT = 4;
/** The days of this many dates are all 12 or less by chance once in a hundred columns. */
const FEWEST_TO_SUSPECT = 5;

const SWAPPED =
  'has dates whose day and month a spreadsheet had swapped, to judge by the dates that it left as text. They were swapped back. Check them, and write dates like 2026-03-05.';
const SUSPECT =
  'has dates whose day and month a spreadsheet may have swapped: none is past the 12th, except those left as text. Check them, and write dates like 2026-03-05.';

interface Written {
  readonly first: number;
  readonly second: number;
  readonly year: number;
}

function writtenIn(text: string): Written | undefined {
  const parts = WRITTEN.exec(text);
  if (!parts) return undefined;
  const [first, second, year] = parts.slice(1).map(Number);
  return first > 12 && second > 12 ? undefined : { first, second, year };
}

/** Takes a date whose larger number is its day. */
function timeOf({ first, second, year }: Written): number {
  const fullYear = year < 100 ? 2000 + year : year;
  return Date.UTC(fullYear, Math.min(first, second) - 1, Math.max(first, second));
}

function swapped(date: string): string {
  return date.replace(/-(\d\d)-(\d\d)/, '-$2-$1');
}

/** Whether swapping brings the real dates nearer to those in text. */
function swapFits(real: readonly string[], written: readonly Written[]): boolean {
  const middle = written.map(timeOf).sort((a, b) => a - b)[written.length >> 1];
  const away = (date: string): number => Math.abs(Date.parse(date.slice(0, 10)) - middle);
  return real.reduce((gain, date) => gain + away(date) - away(swapped(date)), 0) > 0;
}

/** Cells that run down a column or along a row. */
export interface Line {
  readonly length: number;
  text(at: number): string;
  isDate(at: number): boolean;
  rewrite(at: number, text: string): void;
}

/** Swaps a line's real dates back if they show that damage, and returns any warning that is due. */
export function unswapDates(line: Line): Omit<ColumnWarning, 'position'> | undefined {
  const real: string[] = [];
  const written: Written[] = [];
  for (let at = 0; at < line.length; at++) {
    if (!line.isDate(at)) continue;
    const date = line.text(at);
    if (Number(date.slice(8, 10)) > 12) return undefined;
    real.push(date);
  }
  const changing = real.filter((date) => swapped(date) !== date).length;
  if (changing === 0) return undefined;

  for (let at = 0; at < line.length; at++) {
    const date = writtenIn(line.text(at));
    if (date) written.push(date);
  }
  const dayFirst = written.filter(({ first }) => first > 12).length;
  const monthFirst = written.filter(({ second }) => second > 12).length;
  if (dayFirst > 0 === monthFirst > 0) return undefined;

  // Such an Excel would have left no text that can be read both ways.
  const isExplained =
    dayFirst + monthFirst === written.length &&
    (real.length <= MOST_REAL_PER_TEXT * written.length || swapFits(real, written));
  if (!isExplained)
    return changing >= FEWEST_TO_SUSPECT ? { text: SUSPECT, needsAnswer: true } : undefined;
  for (let at = 0; at < line.length; at++) {
    if (line.isDate(at)) line.rewrite(at, swapped(line.text(at)));
  }
  return { text: SWAPPED };
}
