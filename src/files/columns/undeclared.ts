import { hash } from '../../engine/numeric/hash.js';
import { CellError } from '../cells/errors.js';
import { numberOf } from '../cells/numbers.js';
import { parseDated } from '../cells/periods.js';
import { isBlank, levelOf, plain } from '../cells/text.js';
import type { Zone } from '../cells/zone.js';
import type { Column } from './column.js';

// A column of a history that has no role may still be what staff went by. Enough of it is kept to
// test that, among the covariates and under a marked name, and too little to show what it said.

/** No column's name can begin with it. Stored histories depend on it. */
const MARK = '?';
const MOST_COLUMNS = 32;
const DIGITS = 3;
const KINDS_OF_TEXT = 50;

export const markedName = ({ name }: Column): string => `${MARK}${name}`;
export const isMarked = (name: string): boolean => name.startsWith(MARK);
export const unmarked = (name: string): string => name.slice(MARK.length);

/** Those that nobody has spoken for: a mapping that says `ignore` has. */
export function undeclaredAmong(columns: readonly Column[]): Column[] {
  const found = columns.filter(({ role, givenBy, name }) => role === 'ignore' && !givenBy && name);
  return [...new Map(found.map((one) => [one.name, one])).values()].slice(0, MOST_COLUMNS);
}

function unlessUnread<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CellError) return undefined;
    throw error;
  }
}

/** A number to three digits, a date as its day, or one of 50 kinds of text. No cell is a fault. */
export function roughValue(cell: string, column: Column, zone: Zone): string | { day: number } {
  if (isBlank(plain(cell))) return '';
  const number = unlessUnread(() => numberOf(cell, column.decimal ?? 'point'));
  if (number !== undefined) return String(Number(number.toPrecision(DIGITS)));
  const dated = unlessUnread(() => parseDated(cell, zone, column));
  if (dated && 'day' in dated) return dated;
  return `kind_${(hash(levelOf(cell), 0) >>> 0) % KINDS_OF_TEXT}`;
}
