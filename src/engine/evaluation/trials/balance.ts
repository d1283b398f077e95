import { numberOf } from '../../cohort/people.js';
import type { Feature } from '../../cohort/people.js';
import { excludesZero } from '../../numeric/intervals.js';
import { mean, standardDeviation } from '../../numeric/statistics.js';
import { groupingOf, SMALLEST_GROUP } from '../groups.js';
import { contrast, intervalOf, valuesOf } from './contrast.js';

/** Engagement and the features are each tested at a tenth of 5%, so 1 fair draw in 100 fails. */
const STRICTNESS = 10;

export interface BalanceRow {
  readonly feature: string;
  /** Null for a number, whose means are compared. */
  readonly level: string | null;
  /** By arm: the mean, or the share with this level. */
  readonly values: readonly number[];
  /** The largest difference from the control, in standard deviations. */
  readonly difference: number;
  /** Whether that is more than chance explains in a table of this length. */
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
  /** Each person's, where arms were assigned to whole groups. */
  readonly clusters?: Int32Array;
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
  { members, control, clusters }: Split,
  tried: number,
): BalanceRow[] {
  const arms = members.map((all) => {
    const people = all.filter((person) => Number.isFinite(valueOf(person)));
    const values = valuesOf(people, valueOf);
    return { people, mean: mean(values), variance: standardDeviation(values) ** 2 };
  });
  if (arms.some(({ people }) => people.length < SMALLEST_GROUP)) return [];
  const base = arms[control];
  let [difference, imbalanced] = [0, false];
  for (const arm of arms) {
    if (arm.mean === base.mean) continue;
    const gap = Math.abs(arm.mean - base.mean);
    // Two arms that are each constant differ as much as they can.
    const size = gap / (Math.sqrt((arm.variance + base.variance) / 2) || gap / 2);
    const found = contrast(arm.people, base.people, valueOf, clusters);
    // A small arm may lack a rare value by chance, and would then seem not to vary at all.
    const pooled = Math.sqrt(arm.variance / base.people.length + base.variance / arm.people.length);
    const standardError = Math.max(found.standardError, pooled);
    difference = Math.max(difference, size);
    imbalanced ||= excludesZero(intervalOf({ ...found, standardError }, STRICTNESS * tried));
  }
  return [{ ...label, values: arms.map((arm) => arm.mean), difference, imbalanced }];
}

/** `starts` holds each person's reward at the start, and `earlier` their mean reward before it. */
export function balanceOf(
  features: readonly Feature[],
  { starts, earlier }: { starts: Float64Array; earlier?: Float64Array },
  split: Split,
): Balance {
  const rowsOf = (some: readonly Feature[]): BalanceRow[] => {
    const measures = some.flatMap(measuresOf);
    return measures.flatMap((one) => rowOf(one, split, measures.length * (split.names.length - 1)));
  };
  const engagement = [
    numberOf('starting engagement', starts),
    ...(earlier?.some(Number.isFinite) ? [numberOf('earlier engagement', earlier)] : []),
  ];
  return {
    arms: split.names,
    people: split.members.map((people) => people.length),
    rows: [...rowsOf(engagement), ...rowsOf(features)],
  };
}
