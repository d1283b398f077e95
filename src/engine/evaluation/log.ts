import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { groupByPeriod, pickTransitions, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { sum } from '../numeric/statistics.js';

/** With fewer people, calls or quiet periods than this, an interval would not hold its level. */
export const MIN_EVIDENCE = 20;

/** The transitions that carry a comparison: those that could have had a call, or not. */
export interface Log extends Transitions {
  /** Each one's position among all of the cohort's transitions. */
  readonly position: Int32Array;
  readonly propensity: Float64Array;
  /** The reward of the next period. */
  readonly reward: Float64Array;
  /** Each person's, where whole groups were called together. Otherwise each is their own. */
  readonly clusters?: Int32Array;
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

/** Sums a value per row into one for each cluster that has rows. */
export function sumByCluster(
  { person, clusters }: Pick<Log, 'person' | 'clusters'>,
  values: Float64Array,
): number[] {
  if (clusters) {
    const totals = new Map<number, number>();
    person.forEach((who, i) =>
      totals.set(clusters[who], (totals.get(clusters[who]) ?? 0) + values[i]),
    );
    return [...totals.values()];
  }
  const sums: number[] = [];
  values.forEach((value, i) => {
    if (i > 0 && person[i] === person[i - 1]) sums[sums.length - 1] += value;
    else sums.push(value);
  });
  return sums;
}

export function peopleIn({ person }: Pick<Log, 'person'>): number {
  return person.reduce((count, who, i) => count + +(who !== person[i - 1]), 0);
}

export function carriesEvidence(log: Log): boolean {
  const calls = sum(log.action);
  return Math.min(peopleIn(log), calls, log.action.length - calls) >= MIN_EVIDENCE;
}

/** Some of a log's rows. */
export function pickLog(log: Log, chosen: Int32Array): Log {
  const pick = (column: Float64Array): Float64Array =>
    new Float64Array(chosen.length).map((_, k) => column[chosen[k]]);
  return {
    ...pickTransitions(log, chosen),
    position: chosen.map((i) => log.position[i]),
    propensity: pick(log.propensity),
    reward: pick(log.reward),
    clusters: log.clusters,
  };
}

export function logWhere(log: Log, isKept: (i: number) => boolean): Log {
  const chosen = positionsWhere(log.row.length, isKept);
  return chosen.length === log.row.length ? log : pickLog(log, chosen);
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
