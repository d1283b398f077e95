import { groupByPeriod } from '../../cohort/transitions.js';
import type { OnProgress } from '../../contracts/learner.js';
import { logWhere } from '../../evaluation/log.js';
import type { Log } from '../../evaluation/log.js';
import { InputError } from '../../input-error.js';
import { Random } from '../../numeric/random.js';
import { assess } from '../../validity/assess.js';
import { withoutLeaks } from '../../validity/leaks.js';
import type { SiteSample } from './sites.js';

/** Only the latest periods are read: each costs a ranking by every advisor. */
const MOST_PERIODS = 16;
/** People fall into thirds by the model's ranking, among those in the same state. */
export const TIERS = 3;
/** A site's cells: [tier][not engaged, engaged]. */
export const CELLS = 2 * TIERS;

export interface Advisor {
  readonly name: string;
  /** Whether it gives everyone the same chance. */
  readonly isLottery: boolean;
  /** The worth of calling each person in a period, from what was known before it. */
  value(period: number): Float64Array;
}

/** A log, with whom each advisor would have called. Arrays follow its rows. */
export interface AdvisorLog extends Log {
  readonly site: Int32Array;
  /** Shape [site][tier][engaged]. */
  readonly cell: Int32Array;
  /** For each advisor, the chance that the row would be on its list. */
  readonly listed: readonly Float64Array[];
  readonly estimatedPropensities: number;
}

/** Each row's place by score within its group and period, from 0 for the best to 1. */
function placesWithin(
  periods: Int32Array[],
  group: Int32Array,
  scores: Float64Array,
  luck: Float64Array,
): Float64Array {
  const places = new Float64Array(scores.length);
  for (const period of periods) {
    const rows = period.toSorted(
      (a, b) => group[a] - group[b] || scores[b] - scores[a] || luck[b] - luck[a],
    );
    for (let start = 0, end = 0; start < rows.length; start = end) {
      while (end < rows.length && group[rows[end]] === group[rows[start]]) end++;
      for (let k = start; k < end; k++) places[rows[k]] = (k - start + 0.5) / (end - start);
    }
  }
  return places;
}

/**
 * Has each advisor rank each site in each logged period; its list is the first `depth` of them. The
 * first advisor is the model's, and its ranking also sorts people into tiers.
 */
export function advisorLog(
  sample: SiteSample,
  advisors: readonly Advisor[],
  { depth, seed, onProgress }: { depth: number; seed: number; onProgress?: OnProgress },
): AdvisorLog {
  const assessment = assess(withoutLeaks(sample.cohort).cohort);
  const { cohort, transitions: all, log: compared, obstacle } = assessment;
  if (obstacle && obstacle.kind !== 'too-few')
    throw new InputError(`The history cannot show which advisor is best. ${obstacle.reason}`);
  const latest = new Set([...new Set(all.period)].sort((a, b) => a - b).slice(-MOST_PERIODS));
  const log = logWhere(compared, (i) => latest.has(compared.period[i]));
  const periods = groupByPeriod(log);
  const scores = advisors.map(() => new Float64Array(log.row.length));
  periods.forEach((rows, k) => {
    onProgress?.({ stage: 'asking the advisors', done: k / periods.length });
    advisors.forEach((advisor, d) => {
      const values = advisor.value(log.period[rows[0]] + 1);
      for (const i of rows) scores[d][i] = values[log.person[i]];
    });
  });

  const ties = new Random(seed, 'ties');
  const luck = log.reward.map(() => ties.uniform());
  const site = log.person.map((person) => sample.site[person]);
  const isEngaged = (i: number): number => +(2 * log.from[i] >= cohort.stateCount - 1);
  const alike = site.map((k, i) => 2 * k + isEngaged(i));
  const tiers = placesWithin(periods, alike, scores[0], luck);
  return {
    ...log,
    site,
    cell: site.map((k, i) => k * CELLS + 2 * Math.floor(TIERS * tiers[i]) + isEngaged(i)),
    listed: advisors.map(({ isLottery }, d) =>
      isLottery
        ? luck.map(() => depth)
        : placesWithin(periods, site, scores[d], luck).map((place) => +(place < depth)),
    ),
    estimatedPropensities: log.row.filter((row) =>
      Number.isNaN(sample.cohort.history.propensity[row]),
    ).length,
  };
}
