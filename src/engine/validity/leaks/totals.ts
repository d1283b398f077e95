import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { addScaled, dot } from '../../numeric/linear.js';
import { centredBy } from './levels.js';
import type { Levels } from './levels.js';
import { shownPositive } from './probe.js';
import type { Probe } from './probe.js';

/** How far the correlation of the halves must fall below 0, or below what it is with no feature. */
const LEAST_FALL = 0.2;
/** A sum of squares for each person that is only rounding. */
const NOTHING = 1e-9;

/** Something that a register might total: states or calls, over some of the rows. */
export interface Series {
  readonly knowledge: Probe['knowledge'];
  /** NaN for a row that does not count. */
  readonly values: Float64Array;
  /** Whether to take each person's mean, as a percentage does, in place of their sum. */
  readonly perRow?: boolean;
  /** Splits people by what else could hold their later half down, given the row that starts it. */
  readonly strata?: { readonly count: number; of(row: number): number };
}

/** For each person with two rows or more: their halves less the period means, and those means. */
interface Halves {
  readonly person: Int32Array;
  readonly early: Float64Array;
  readonly late: Float64Array;
  readonly expected: Float64Array;
  readonly stratum: Int32Array;
}

function periodMeans(period: Int32Array, values: Float64Array): (row: number) => number {
  const totals = new Map<number, [sum: number, count: number]>();
  values.forEach((value, row) => {
    if (Number.isNaN(value)) return;
    const [sum, count] = totals.get(period[row]) ?? [0, 0];
    totals.set(period[row], [sum + value, count + 1]);
  });
  return (row) => {
    const [sum, count] = totals.get(period[row]) ?? [0, 1];
    return sum / count;
  };
}

function halvesOf({ history, ids }: Cohort, { values, perRow, strata }: Series): Halves {
  const meanAt = periodMeans(history.period, values);
  const rowsOf = ids.map((_, who) => {
    const first = history.start[who];
    const counted = (k: number): boolean => !Number.isNaN(values[first + k]);
    return positionsWhere(history.start[who + 1] - first, counted).map((k) => first + k);
  });
  const person = positionsWhere(ids.length, (who) => rowsOf[who].length > 1);
  const totalled = (from: number, to: number, valueOf: (row: number) => number): Float64Array =>
    Float64Array.from(person, (who) => {
      const { length } = rowsOf[who];
      const part = rowsOf[who].subarray(Math.floor(from * length), Math.floor(to * length));
      return part.reduce((total, row) => total + valueOf(row), 0) / (perRow ? length : 1);
    });
  const residual = (row: number): number => values[row] - meanAt(row);
  return {
    person,
    early: totalled(0, 0.5, residual),
    late: totalled(0.5, 1, residual),
    expected: totalled(0, 1, meanAt),
    stratum: person.map((who) => strata?.of(rowsOf[who][rowsOf[who].length >> 1]) ?? 0),
  };
}

/** Each of the last two columns, less what the cells and the columns before those explain. */
function residualsOf(cells: Int32Array, size: number, columns: Float64Array[]): Float64Array[] {
  const centred = columns.map((column) => centredBy(cells, size, column));
  centred.slice(0, -2).forEach((control, k) => {
    const length = dot(control, control);
    if (length < NOTHING * control.length) return;
    for (const later of centred.slice(k + 1))
      addScaled(later, -dot(later, control) / length, control);
  });
  return centred.slice(-2);
}

/** Each person's share of the correlation of two centred columns. None if either is constant. */
function correlationShares([a, b]: Float64Array[]): Float64Array {
  const lengths = [dot(a, a), dot(b, b)];
  if (Math.min(...lengths) <= NOTHING * a.length) return new Float64Array(0);
  const scale = Math.sqrt(lengths[0] * lengths[1]);
  return a.map((value, i) => (value * b[i]) / scale);
}

/**
 * People who share a feature from before still differ in lasting ways, so one who did more early on
 * does at least as much later. Among those who share a total, more early means less later. So a
 * feature that turns the correlation of the two halves negative has counted them.
 */
export function totalProbe(cohort: Cohort, series: Series): Probe {
  const { person, early, late, expected, stratum } = halvesOf(cohort, series);
  const strata = series.strata?.count ?? 1;
  const plain = correlationShares(residualsOf(stratum, strata, [expected, early, late]));
  const usual = Math.min(
    0,
    plain.reduce((a, b) => a + b, 0),
  );

  const finds = ({ codes, count, values }: Levels, errorRate: number): boolean => {
    // Blanks could only dilute what the filled cells know.
    const filled = positionsWhere(person.length, (i) => codes[person[i]] < count);
    const pick = (valueOf: (i: number) => number): Float64Array =>
      new Float64Array(filled.length).map((_, k) => valueOf(filled[k]));
    const cells = filled.map((i) => codes[person[i]] * strata + stratum[i]);
    const columns = [expected, early, late].map((column) => pick((i) => column[i]));
    if (values) columns.unshift(pick((i) => values[person[i]]));
    const shares = correlationShares(residualsOf(cells, count * strata, columns));
    const falls = shares.map((share) => usual / shares.length - share);
    return falls.reduce((a, b) => a + b, 0) >= LEAST_FALL && shownPositive(falls, errorRate);
  };
  return { knowledge: series.knowledge, finds };
}
