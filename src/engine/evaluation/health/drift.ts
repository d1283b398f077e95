import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { UNKNOWN } from '../../cohort/history.js';
import { clusteredInterval, excludesZero } from '../../numeric/intervals.js';
import { sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import { countsOf, groupingOf } from '../groups.js';
import { MIN_EVIDENCE } from '../log.js';

/** The usual line for a large shift in the population stability index. */
const UNSTABLE = 0.25;
const ENGAGEMENT_SHIFT = 0.05;
/** Added to every count, so that an empty group does not make the index infinite. */
const SMOOTHING = 0.5;

export interface Stretch {
  readonly first: number;
  readonly last: number;
}

export interface FeatureDrift {
  readonly feature: string;
  /** The population stability index, less what chance alone would give. */
  readonly stability: number;
  readonly drifted: boolean;
}

export interface Drift {
  /** Mean rewards. */
  readonly before: number;
  readonly after: number;
  readonly change: Estimate;
  readonly drifted: boolean;
  readonly features: readonly FeatureDrift[];
}

/** Per person: the periods observed in a stretch, and the sum of their rewards. */
function observedIn(
  { history, ids, stateCount }: Cohort,
  { first, last }: Stretch,
): Float64Array[] {
  const counts = new Float64Array(ids.length);
  const rewards = new Float64Array(ids.length);
  for (let person = 0; person < ids.length; person++) {
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      const period = history.period[row];
      if (period < first || period > last || history.state[row] === UNKNOWN) continue;
      counts[person]++;
      rewards[person] += history.state[row] / (stateCount - 1);
    }
  }
  return [counts, rewards];
}

/** Σ (p − q) ln(p/q). Two samples of one population give about (k − 1)(1/n + 1/m). */
function stabilityOf(codes: Int32Array, size: number, sides: readonly Int32Array[]): number {
  const [p, q] = sides.map((people) =>
    countsOf(
      people.map((person) => codes[person]),
      size,
    ).map((count) => (count + SMOOTHING) / (people.length + SMOOTHING * size)),
  );
  const index = sum(p.map((share, k) => (share - q[k]) * Math.log(share / q[k])));
  return Math.max(0, index - (size - 1) * (1 / sides[0].length + 1 / sides[1].length));
}

/** How those observed in one stretch differ from those in an earlier one. Null if too few were. */
export function driftBetween(cohort: Cohort, earlier: Stretch, later: Stretch): Drift | null {
  const stretches = [earlier, later].map((stretch) => observedIn(cohort, stretch));
  const sides = stretches.map(([counts]) => positionsWhere(counts.length, (p) => counts[p] > 0));
  if (sides.some((people) => people.length < MIN_EVIDENCE)) return null;

  const [before, after] = stretches.map(([counts, rewards]) => {
    const total = sum(counts);
    const level = sum(rewards) / total;
    return { level, shares: rewards.map((reward, p) => (reward - level * counts[p]) / total) };
  });
  const shares = after.shares.map((share, person) => share - before.shares[person]);
  const change = clusteredInterval(after.level - before.level, shares);
  return {
    before: before.level,
    after: after.level,
    change,
    drifted: excludesZero(change) && Math.abs(change.estimate) >= ENGAGEMENT_SHIFT,
    features: cohort.features.map((feature) => {
      const { codes, names } = groupingOf(feature);
      const stability = stabilityOf(codes, names.length, sides);
      return { feature: feature.name, stability, drifted: stability >= UNSTABLE };
    }),
  };
}
