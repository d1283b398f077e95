import { InputError } from '../../engine/input-error.js';
import { formatCount, LIMITS } from '../limits.js';
import { faultAt } from '../report.js';
import type { JsonSource } from '../source.js';
import { heldGrid } from './grid.js';
import type { Grid } from './grid.js';

function textOf(value: unknown): string | undefined {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return value;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

/** The keys are row 0, so that objects count from 1. An object with no keys is an empty row. */
export function jsonGrid({ name, objects }: JsonSource): Grid {
  const found = new Set<string>();
  objects.forEach((object, position) => {
    for (const column of Object.keys(object)) {
      if (found.add(column).size > LIMITS.columns) {
        throw new InputError(`${name} has over ${formatCount(LIMITS.columns)} keys. Send fewer.`);
      }
      if (textOf(object[column]) !== undefined) continue;
      const message = 'The value is a list or an object. Send text, a number or null.';
      throw faultAt(name, { row: position + 1, column, message });
    }
  });
  const keys = [...found];
  const cellsOf = (object: JsonSource['objects'][number]): string[] =>
    Object.keys(object).length === 0
      ? []
      : keys.map((key) => (Object.hasOwn(object, key) ? (textOf(object[key]) ?? '') : ''));
  return heldGrid('json', name, 'JSON', {
    first: 0,
    count: objects.length + 1,
    width: keys.length,
    at: (row) => (row === 0 ? keys : cellsOf(objects[row - 1])),
  });
}
