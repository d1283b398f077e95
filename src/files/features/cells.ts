import { DAY_MS } from '../cells/dates.js';
import { amountIn, numberOf, parseNumeric } from '../cells/numbers.js';
import { remembering } from '../cells/remembering.js';
import { isNoAnswer, levelOf, parseCategory } from '../cells/text.js';
import { parseAnyTime } from '../cells/times.js';
import type { Zone } from '../cells/zone.js';
import type { Column } from '../columns/column.js';
import type { FeatureColumn } from '../meaning/features.js';
import type { CellParser } from '../reading.js';

const DAYS_IN = { age: 365.25, weeks_since: 7 };

/** A number without its unit, a level, or for a feature that is counted from a date, its day. */
export function featureParser(
  { kind, unit, column: { role } }: FeatureColumn,
  zone: Zone,
): CellParser<number | string> {
  if (kind === 'category') return remembering(parseCategory);
  if (role in DAYS_IN) {
    return remembering((cell, column: Column) => {
      const time = parseAnyTime(cell, zone, column);
      return time && Math.floor(time.at / DAY_MS);
    });
  }
  return remembering((cell, column: Column) => {
    const value = parseNumeric(cell, column);
    if (typeof value !== 'string') return value;
    if (isNoAnswer(levelOf(value))) return null;
    const amount = amountIn(value);
    return (
      (amount && amount.unit === unit ? numberOf(amount.figures, column.decimal) : undefined) ??
      value
    );
  });
}

/** Whole years or weeks from one day to another, if the column's role asks for them. */
export function timeFrom({ role }: Column, day: number, until: number): number | undefined {
  return role === 'age' || role === 'weeks_since'
    ? Math.floor((until - day + 0.5) / DAYS_IN[role])
    : undefined;
}
