import type { Feature } from '../../cohort/people.js';
import { excludesZero, withInterval } from '../../numeric/intervals.js';
import { mean, standardDeviation } from '../../numeric/statistics.js';
import { groupingOf, SMALLEST_GROUP } from '../groups.js';

/** The usual line for a standardised difference that could matter. */
const NOTABLE = 0.1;

export interface BalanceRow {
  readonly feature: string;
  /** Null for a number, whose means are compared. */
  readonly level: string | null;
  /** By arm: the mean, or the share with this level. */
  readonly values: readonly number[];
  /** The largest difference from the control, in standard deviations. */
  readonly difference: number;
  /** Whether that is above 0.1, and more than chance explains in a table of this length. */
  readonly imbalanced: boolean;
}

export interface Balance {
  readonly arms: readonly string[];
  readonly people: readonly number[];
  readonly rows: readonly BalanceRow[];
}

/** People by arm, as positions in a cohort. */
export interface Split {
  readonly names: readonly string[];
  readonly members: readonly Int32Array[];
  /** A position in `names`. */
  readonly control: number;
}

interface Measure extends Pick<BalanceRow, 'feature' | 'level'> {
  readonly valueOf: (person: number) => number;
}

function measuresOf(feature: Feature): Measure[] {
  if (feature.kind === 'number') {
    return [{ feature: feature.name, level: null, valueOf: (person) => feature.values[person] }];
  }
  const { names, codes } = groupingOf(feature);
  return names.map((level, k) => ({
    feature: feature.name,
    level,
    valueOf: (p) => +(codes[p] === k),
  }));
}

/** None if the measure is known for too few in some arm. */
function rowOf(
  { valueOf, ...label }: Measure,
  { members, control }: Split,
  tried: number,
): BalanceRow[] {
  const arms = members.map((people) => {
    const values = Float64Array.from(people, valueOf).filter(Number.isFinite);
    return { size: values.length, mean: mean(values), variance: standardDeviation(values) ** 2 };
  });
  if (arms.some(({ size }) => size < SMALLEST_GROUP)) return [];
  const base = arms[control];
  let [difference, imbalanced] = [0, false];
  for (const arm of arms) {
    if (arm.mean === base.mean) continue;
    const gap = Math.abs(arm.mean - base.mean);
    // Two arms that are each constant differ as much as they can.
    const size = gap / (Math.sqrt((arm.variance + base.variance) / 2) || gap / 2);
    const error = Math.sqrt(arm.variance / arm.size + base.variance / base.size);
    const interval = withInterval(gap, error, Math.min(arm.size, base.size) - 1, tried);
    difference = Math.max(difference, size);
    imbalanced ||= size > NOTABLE && excludesZero(interval);
  }
  return [{ ...label, values: arms.map((arm) => arm.mean), difference, imbalanced }];
}

/** `starts` holds each person's reward at the start; NaN if unknown. */
export function balanceOf(
  features: readonly Feature[],
  starts: Float64Array,
  split: Split,
): Balance {
  const start: Feature = { kind: 'number', name: 'starting engagement', values: starts };
  const measures = [start, ...features].flatMap(measuresOf);
  const tried = measures.length * (split.names.length - 1);
  return {
    arms: split.names,
    people: split.members.map((people) => people.length),
    rows: measures.flatMap((measure) => rowOf(measure, split, tried)),
  };
}
