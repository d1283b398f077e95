import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { groupByPeriod, pickTransitions, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';

/** With fewer people, calls or quiet periods than this, an interval would not hold its level. */
export const MIN_EVIDENCE = 20;

/** The transitions that carry a comparison: those that could have had a call, or not. */
export interface Log extends Transitions {
  /** Each one's position among all of the cohort's transitions. */
  readonly position: Int32Array;
  readonly propensity: Float64Array;
  /** The reward of the next period. */
  readonly reward: Float64Array;
}

/** The cohort should have been through `withPropensities`. `keep` may narrow the log further. */
export function logOf(
  cohort: Cohort,
  all = transitionsOf(cohort),
  keep: (position: number) => boolean = () => true,
): Log {
  const chance = (i: number): number => cohort.history.propensity[all.row[i]];
  const position = positionsWhere(all.row.length, (i) => chance(i) > 0 && chance(i) < 1 && keep(i));
  const kept = pickTransitions(all, position);
  return {
    ...kept,
    position,
    propensity: new Float64Array(position.length).map((_, i) => chance(position[i])),
    reward: new Float64Array(position.length).map((_, i) => kept.to[i] / (cohort.stateCount - 1)),
  };
}

/** Sums a value per row into one per person who has rows. */
export function sumByPerson({ person }: Pick<Log, 'person'>, values: Float64Array): number[] {
  const sums: number[] = [];
  values.forEach((value, i) => {
    if (i > 0 && person[i] === person[i - 1]) sums[sums.length - 1] += value;
    else sums.push(value);
  });
  return sums;
}

/**
 * Each row's chance of being listed by a policy that calls the top `share` by score in each period.
 * Ties share what is left. People are ranked within their fold, since each fold has its own model.
 */
export function listingChances(
  log: Log,
  scores: ArrayLike<number>,
  share: number,
  folds: Uint8Array,
): Float64Array {
  const chances = new Float64Array(log.row.length);
  const scoreOf = (i: number): number => scores[log.position[i]];
  for (const period of groupByPeriod(log)) {
    for (const fold of new Set(period.map((i) => folds[log.person[i]]))) {
      const round = period.filter((i) => folds[log.person[i]] === fold);
      const calls = share * round.length;
      const sorted = new Float64Array(round.length).map((_, k) => scoreOf(round[k])).sort();
      const bar = sorted[round.length - Math.ceil(calls)];
      const above = round.length - 1 - sorted.lastIndexOf(bar);
      const tied = round.length - above - sorted.indexOf(bar);
      for (const i of round) {
        if (scoreOf(i) >= bar) chances[i] = scoreOf(i) > bar ? 1 : (calls - above) / tied;
      }
    }
  }
  return chances;
}
