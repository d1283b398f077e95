import type { Cohort } from '../cohort/cohort.js';
import { fixedFeatures } from '../cohort/covariates.js';
import { encode, fitEncoding } from '../cohort/encoding.js';
import type { Factor } from '../cohort/encoding.js';
import { positionsWhere } from '../cohort/folds.js';
import { pastAt } from '../cohort/past.js';
import { fitTenure, tenureAt } from '../cohort/tenure.js';
import { pickTransitions, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { fitLogistic } from '../numeric/logistic.js';
import { logit, mean } from '../numeric/statistics.js';
import { covariateBands } from './covariate-bands.js';

/** An estimate is kept this share of the way from 0 and 1 to the overall rate, to bound weights. */
const FLOOR = 0.05;
const ENGAGEMENT_BANDS = 10;
const MAX_ERAS = 60;
const MAX_SINCE_CALL = 6;
// Prior precisions: staff mostly go by the history, and less by a single feature.
const HISTORY_PRECISION = 0.25;
const FEATURE_PRECISION = 4;

export interface Propensities {
  /** The cohort, with a propensity on every row that starts a transition. */
  readonly cohort: Cohort;
  /** How many were estimated, and how many of those were so near 0 or 1 as to be held back. */
  readonly estimated: number;
  readonly heldBack: number;
}

function historyFactors(cohort: Cohort, rows: Transitions): Factor[] {
  const factor = (width: number, slotOf: (i: number) => number): Factor => ({
    width,
    slot: new Uint16Array(rows.row.length).map((_, i) => slotOf(i)),
    value: new Float32Array(rows.row.length).fill(1),
  });
  const past = pastAt(cohort, rows);
  const top = cohort.stateCount - 1;
  // The last three periods, each low, high or unobserved.
  const mark = (reward: number): number => (Number.isNaN(reward) ? 2 : Math.round(reward));
  const pattern = (i: number): number =>
    9 * mark(rows.from[i] / top) + 3 * mark(past.lastReward[i]) + mark(past.rewardBefore[i]);
  const engagement = (i: number): number =>
    ((past.observed[i] * past.meanReward[i] || 0) + rows.from[i] / top) / (past.observed[i] + 1);
  const first = rows.period.reduce((a, b) => Math.min(a, b));
  const span = rows.period.reduce((a, b) => Math.max(a, b)) - first + 1;
  const eras = Math.min(span, MAX_ERAS);
  const tenure = fitTenure(cohort, rows);
  const single = factor(1, () => 0);
  return [
    factor(top + 1, (i) => rows.from[i]),
    factor(18, pattern),
    factor(ENGAGEMENT_BANDS + 1, (i) => Math.round(ENGAGEMENT_BANDS * engagement(i))),
    factor(MAX_SINCE_CALL, (i) => Math.min(past.sinceCall[i], MAX_SINCE_CALL) - 1),
    factor(eras, (i) => Math.floor(((rows.period[i] - first) * eras) / span)),
    {
      ...single,
      value: single.value.map((_, i) => tenureAt(tenure, cohort, rows.person[i], rows.period[i])),
    },
  ];
}

function featureFactors(cohort: Cohort, { person }: Transitions): Factor[] {
  const people = { ids: cohort.ids, features: fixedFeatures(cohort) };
  return encode(fitEncoding(people), people).map(({ width, slot, value }) => ({
    width,
    slot: new Uint16Array(person.length).map((_, i) => slot[person[i]]),
    value: new Float32Array(person.length).map((_, i) => value[person[i]]),
  }));
}

/** Each covariate's bands, alone and by a low or high state, as staff may go by both at once. */
function covariateFactors(cohort: Cohort, rows: Transitions): Factor[] {
  const isHigh = (i: number): number => Math.round(rows.from[i] / (cohort.stateCount - 1));
  return covariateBands(cohort, rows).flatMap((bands) => [
    bands,
    { ...bands, width: 2 * bands.width, slot: bands.slot.map((slot, i) => 2 * slot + isHigh(i)) },
  ]);
}

/**
 * Fills in the propensities that were not logged, by a logistic regression on what staff could see:
 * features, covariates, the state, recent history and the period. Reasons for calling that went
 * unrecorded cannot be allowed for. With `trim`, an estimate that would be held back becomes 0 or 1
 * instead, which takes its row out of every comparison.
 */
export function withPropensities(
  cohort: Cohort,
  all = transitionsOf(cohort),
  { trim = false } = {},
): Propensities {
  const unlogged = (i: number): boolean => Number.isNaN(cohort.history.propensity[all.row[i]]);
  const rows = pickTransitions(all, positionsWhere(all.row.length, unlogged));
  if (rows.row.length === 0) return { cohort, estimated: 0, heldBack: 0 };

  const rate = mean(rows.action);
  const propensity = cohort.history.propensity.slice();
  const filled = { ...cohort, history: { ...cohort.history, propensity } };
  if (rate === 0 || rate === 1) {
    for (const row of rows.row) propensity[row] = rate;
    return { cohort: filled, estimated: 0, heldBack: 0 };
  }

  const history = [...historyFactors(cohort, rows), ...covariateFactors(cohort, rows)];
  const features = featureFactors(cohort, rows);
  const precisions = [
    ...history.map(() => HISTORY_PRECISION),
    ...features.map(() => FEATURE_PRECISION),
  ];
  const chances = fitLogistic([...history, ...features], precisions, rows.action, logit(rate));
  let heldBack = 0;
  chances.forEach((chance, i) => {
    const bounded = Math.max(FLOOR * rate, Math.min(1 - FLOOR * (1 - rate), chance));
    if (bounded !== chance) heldBack++;
    propensity[rows.row[i]] = trim && bounded !== chance ? +(chance > rate) : bounded;
  });
  return { cohort: filled, estimated: chances.length, heldBack };
}
