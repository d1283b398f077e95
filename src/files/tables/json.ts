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

/** The keys are row 0, so that objects count from 1. */
export function jsonGrid({ name, objects }: JsonSource): Grid {
  const keys = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  if (keys.length > LIMITS.columns) {
    throw new InputError(`${name} has over ${formatCount(LIMITS.columns)} keys. Send fewer.`);
  }
  const rows = objects.map((object, position) =>
    keys.map((column) => {
      const text = Object.hasOwn(object, column) ? textOf(object[column]) : '';
      if (text !== undefined) return text;
      const message = 'The value is a list or an object. Send text, a number or null.';
      throw faultAt(name, { row: position + 1, column, message });
    }),
  );
  return heldGrid('json', name, 'JSON', { first: 0, cells: [keys, ...rows] });
}
