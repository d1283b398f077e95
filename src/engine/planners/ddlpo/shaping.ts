import { mean } from '../../numeric/statistics.js';
import { UNSHAPED } from './profiles.js';

export const ESTIMATORS = ['isotonic', 'neighbours'] as const;
export type Estimator = (typeof ESTIMATORS)[number];

const KNOTS = 41;
const NEIGHBOURS = 5;

export interface Sighting {
  readonly level: number;
  readonly reward: number;
}

/** The rising curve of least squared error, by pooling adjacent violators. */
function isotonic(sightings: readonly Sighting[]): (level: number) => number {
  const pools: { low: number; high: number; total: number; count: number }[] = [];
  for (const { level, reward } of sightings.toSorted((a, b) => a.level - b.level)) {
    let pool = { low: level, high: level, total: reward, count: 1 };
    for (let last = pools.at(-1); last; last = pools.at(-1)) {
      if (last.high < pool.low && last.total / last.count <= pool.total / pool.count) break;
      pool = {
        low: last.low,
        high: level,
        total: last.total + pool.total,
        count: last.count + pool.count,
      };
      pools.pop();
    }
    pools.push(pool);
  }
  return (level) => {
    const after = pools.findIndex(({ high }) => high >= level);
    const right = pools[after < 0 ? pools.length - 1 : after];
    const height = right.total / right.count;
    if (after <= 0 || level >= right.low) return height;
    const left = pools[after - 1];
    const share = (right.low - level) / (right.low - left.high);
    return height + share * (left.total / left.count - height);
  };
}

function nearest(sightings: readonly Sighting[]): (level: number) => number {
  return (level) => {
    const away = (sighting: Sighting): number => Math.abs(sighting.level - level);
    const closest = sightings.toSorted((a, b) => away(a) - away(b)).slice(0, NEIGHBOURS);
    return mean(closest.map(({ reward }) => reward));
  };
}

/**
 * State shaping: what to show each level as, at evenly spaced knots, so that reward is linear in it.
 * s̄ = (r̂(s) − least reward) / (range of rewards) × (range of levels).
 */
export function fitShape(sightings: readonly Sighting[], estimator: Estimator): readonly number[] {
  const rewards = sightings.map(({ reward }) => reward);
  const levels = sightings.map(({ level }) => level);
  const least = Math.min(...rewards);
  const scale = (Math.max(...levels) - Math.min(...levels)) / (Math.max(...rewards) - least);
  if (!(scale > 0 && scale < Infinity)) return UNSHAPED;
  const rewardAt = (estimator === 'isotonic' ? isotonic : nearest)(sightings);
  return Array.from({ length: KNOTS }, (_, knot) => (rewardAt(knot / (KNOTS - 1)) - least) * scale);
}
