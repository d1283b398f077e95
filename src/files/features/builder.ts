import { compareText } from '../../engine/cohort/people.js';
import type { Feature } from '../../engine/cohort/people.js';
import { InputError } from '../../engine/input-error.js';
import { detached, truthOf } from '../cells/text.js';
import { formatCount, LIMITS } from '../limits.js';
import type { FeatureKind } from '../settings.js';
import { featureValue, MOST_REMEMBERED } from './tally.js';

/** A value of a numeric column. Yes is 1 and no is 0, and any other word is NaN. */
export function asNumber(value: number | string | null): number {
  return typeof value === 'string' ? (truthOf(value) ?? NaN) : (value ?? NaN);
}

/** Gathers one feature, a person at a time. */
export class FeatureBuilder {
  private readonly values: number[] = [];
  private readonly levels = new Map<string, number>();
  private readonly remembered = new Map<string, number>();
  /** Values that are words, in a numeric column. */
  strays = 0;

  constructor(readonly column: FeatureKind) {}

  add(text: string): void {
    let value = this.remembered.get(text);
    if (value === undefined) {
      value = this.encode(featureValue(text));
      if (this.remembered.size < MOST_REMEMBERED && !Number.isNaN(value)) {
        this.remembered.set(detached(text), value);
      }
    }
    this.values.push(value);
  }

  build(): Feature {
    const { name, kind } = this.column;
    if (kind === 'number') return { kind, name, values: new Float64Array(this.values) };
    const levels = [...this.levels.keys()].sort(compareText);
    const sorted = new Int32Array(levels.length);
    levels.forEach((level, code) => (sorted[this.levels.get(level) ?? 0] = code));
    const codes = new Int32Array(this.values).map((code) => (code < 0 ? -1 : sorted[code]));
    return { kind, name, levels, codes };
  }

  private encode(value: number | string | null): number {
    if (this.column.kind === 'number') {
      if (value !== null && Number.isNaN(asNumber(value))) this.strays++;
      return asNumber(value);
    }
    if (value === null) return -1;
    const level = String(value);
    if (!this.levels.has(level)) this.levels.set(detached(level), this.levels.size);
    if (this.levels.size > LIMITS.levels) {
      throw new InputError(
        `The category "${this.column.name}" has over ${formatCount(LIMITS.levels)} levels. Group them, or have the column ignored.`,
      );
    }
    return this.levels.get(level) ?? -1;
  }
}
