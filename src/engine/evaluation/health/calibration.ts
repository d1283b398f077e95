import { groupByPeriod, pickTransitions } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import { clusteredInterval } from '../../numeric/intervals.js';
import { mean } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import type { Outlook } from '../forecast.js';
import { MIN_EVIDENCE, sumByCluster } from '../log.js';

/** Mean rewards, as predicted and as they came. */
export interface Fit {
  readonly transitions: number;
  readonly predicted: number;
  readonly observed: number;
  /** observed − predicted. */
  readonly gap: Estimate;
  /** The mean squared miss: with two states, the Brier score. */
  readonly squaredError: number;
}

/** Over some transitions, in ascending order. Undefined if they are of too few people. */
export function fitOver(
  all: Transitions,
  { seen, means }: Outlook,
  chosen: Int32Array,
): Fit | undefined {
  const each = (valueOf: (i: number) => number): Float64Array =>
    new Float64Array(chosen.length).map((_, k) => valueOf(chosen[k]));
  const misses = each((i) => seen[i] - means[all.action[i]][i]);
  const gap = mean(misses);
  const shares = misses.map((miss) => (miss - gap) / misses.length);
  const byPerson = sumByCluster(pickTransitions(all, chosen), shares);
  if (byPerson.length < MIN_EVIDENCE) return undefined;
  const observed = mean(each((i) => seen[i]));
  return {
    transitions: chosen.length,
    predicted: observed - gap,
    observed,
    gap: clusteredInterval(gap, byPerson),
    squaredError: mean(misses.map((miss) => miss * miss)),
  };
}

/** By the period predicted. */
export function fitByPeriod(all: Transitions, outlook: Outlook): (Fit & { period: number })[] {
  return groupByPeriod(all).flatMap((chosen) => {
    const fit = fitOver(all, outlook, chosen);
    return fit ? [{ period: all.period[chosen[0]] + 1, ...fit }] : [];
  });
}
