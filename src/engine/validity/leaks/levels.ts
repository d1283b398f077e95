import { cellsOf } from '../../cohort/people.js';
import type { Feature } from '../../cohort/people.js';
import { bandOf, evenCuts } from '../../numeric/cuts.js';
import { countsOf } from '../../evaluation/groups.js';

const MOST_LEVELS = 32;
const FEWEST_BANDS = 4;
const PEOPLE_PER_BAND = 30;

/** A feature as a few levels: a number's bands, or a category's commonest values and the rest. */
export interface Levels {
  /** Each person's. Blanks are at `count`, after the others. */
  readonly codes: Int32Array;
  readonly count: number;
  /** The feature's own values, if it is a number. */
  readonly values?: Float64Array;
}

export function levelsOf(feature: Feature): Levels {
  const { length } = cellsOf(feature);
  if (feature.kind === 'number') {
    const { values } = feature;
    const bands = Math.max(FEWEST_BANDS, Math.min(MOST_LEVELS, length / PEOPLE_PER_BAND));
    const cuts = evenCuts(values, bands);
    const count = cuts.length + 1;
    const codes = Int32Array.from(values, (one) => (Number.isNaN(one) ? count : bandOf(one, cuts)));
    return { codes, count, values };
  }
  const sizes = countsOf(
    feature.codes.filter((code) => code >= 0),
    feature.levels.length,
  );
  const count = Math.min(sizes.length, MOST_LEVELS);
  const ranks = new Int32Array(sizes.length);
  [...sizes.keys()]
    .sort((a, b) => sizes[b] - sizes[a])
    .forEach((code, rank) => (ranks[code] = Math.min(rank, count - 1)));
  return { codes: feature.codes.map((code) => (code < 0 ? count : ranks[code])), count };
}

/** The sum of `values` in each of `size` cells. */
export function totalsBy(cells: Int32Array, size: number, values: ArrayLike<number>): Float64Array {
  const totals = new Float64Array(size);
  for (let i = 0; i < cells.length; i++) totals[cells[i]] += values[i];
  return totals;
}

/** Each value less the mean of its cell. */
export function centredBy(cells: Int32Array, size: number, values: Float64Array): Float64Array {
  const [totals, counts] = [totalsBy(cells, size, values), countsOf(cells, size)];
  return values.map((value, i) => value - totals[cells[i]] / counts[cells[i]]);
}
