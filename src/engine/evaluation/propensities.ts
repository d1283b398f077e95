import { withPropensity } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { fixedFeatures } from '../cohort/covariates.js';
import { encode, fitEncoding } from '../cohort/encoding.js';
import type { Factor } from '../cohort/encoding.js';
import { positionsWhere } from '../cohort/folds.js';
import { pastAt } from '../cohort/past.js';
import type { Feature } from '../cohort/people.js';
import { fitTenure, tenureAt } from '../cohort/tenure.js';
import { pickTransitions, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { fitLogistic } from '../numeric/logistic.js';
import { logit, mean } from '../numeric/statistics.js';
import { callingTree, knowsBetter, orderedVariable } from './calling-tree.js';
import type { Variable } from './calling-tree.js';
import { covariateBands } from './covariate-bands.js';

/** An estimate is kept this share of the way from 0 and 1 to the overall rate, to bound weights. */
const FLOOR = 0.05;
const ENGAGEMENT_BANDS = 10;
const MAX_ERAS = 60;
const MAX_SINCE_CALL = 6;
// Prior precisions: staff mostly go by the history, and less by a single feature.
const HISTORY_PRECISION = 0.25;
const FEATURE_PRECISION = 4;
const RULE_PRECISION = 0.001;
const MOST_ROUNDS = 4;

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

/** The numbers that staff could cut anywhere. */
function numbersOf(cohort: Cohort, { person, period, row }: Transitions): Variable[] {
  const { history, enrolled, ends } = cohort;
  const valuesOf = (columns: readonly Feature[]): Float64Array[] =>
    columns.flatMap((one) => (one.kind === 'number' ? [one.values] : []));
  const byRow = (valueOf: (i: number) => number): Variable =>
    orderedVariable(new Float64Array(row.length).map((_, i) => valueOf(i)));
  return [
    ...valuesOf(fixedFeatures(cohort)).map((values) => orderedVariable(values, person)),
    ...valuesOf(history.covariates ?? []).map((values) => byRow((i) => values[row[i]])),
    ...[enrolled, ends].flatMap((when) => (when ? byRow((i) => period[i] - when[person[i]]) : [])),
  ];
}

/**
 * Each row's chance of a call. Where a tree finds a rule that the regression missed, a leaf whose
 * rows all had one action was certain of it, and the rest are fitted again with the tree's help.
 */
function estimate(cohort: Cohort, rows: Transitions, rule?: Factor, round = 1): Float64Array {
  const rate = mean(rows.action);
  if (!(rate > 0 && rate < 1)) return Float64Array.from(rows.action);
  const history = [...historyFactors(cohort, rows), ...covariateFactors(cohort, rows)];
  if (rule) history.push(rule);
  const features = featureFactors(cohort, rows);
  // A prior would blur the edge of a rule that weighs several features.
  const precisions = [
    ...history.map(() => HISTORY_PRECISION),
    ...features.map(({ width }) => (rule && width <= 2 ? RULE_PRECISION : FEATURE_PRECISION)),
  ];
  const chances = fitLogistic([...history, ...features], precisions, rows.action, logit(rate));
  if (round === MOST_ROUNDS) return chances;

  const variables = [...history, ...features, ...numbersOf(cohort, rows), orderedVariable(chances)];
  const tree = callingTree(variables, rows.action);
  if (!rule && !knowsBetter(tree, rows.action, chances)) return chances;

  const open = undecided(tree.slot, rows.action);
  if (rule && open.length === chances.length) return chances;
  const slot = new Uint16Array(open.length).map((_, k) => tree.slot[open[k]]);
  const leaf = { width: tree.width, slot, value: new Float32Array(open.length).fill(1) };
  chances.set(rows.action);
  estimate(cohort, pickTransitions(rows, open), leaf, round + 1).forEach((chance, k) => {
    chances[open[k]] = chance;
  });
  return chances;
}

/** The rows that share their key with a row of the other action. */
export function undecided(keys: ArrayLike<number>, action: Int8Array): Int32Array {
  const seen = [new Set<number>(), new Set<number>()];
  action.forEach((one, i) => seen[one].add(keys[i]));
  return positionsWhere(action.length, (i) => seen[1 - action[i]].has(keys[i]));
}

/**
 * Fills in the propensities that were not logged, from what staff could see: features, covariates,
 * the state, recent history and the period. Reasons for calling that went unrecorded cannot be
 * allowed for. With `trim`, an estimate that would be held back becomes 0 or 1 instead, which takes
 * its row out of every comparison.
 */
export function withPropensities(
  cohort: Cohort,
  all = transitionsOf(cohort),
  { trim = false } = {},
): Cohort {
  const unlogged = (i: number): boolean => Number.isNaN(cohort.history.propensity[all.row[i]]);
  const rows = pickTransitions(all, positionsWhere(all.row.length, unlogged));
  if (rows.row.length === 0) return cohort;

  const rate = mean(rows.action);
  const propensity = cohort.history.propensity.slice();
  estimate(cohort, rows).forEach((chance, i) => {
    const bounded = Math.max(FLOOR * rate, Math.min(1 - FLOOR * (1 - rate), chance));
    propensity[rows.row[i]] = trim && bounded !== chance ? +(chance > rate) : bounded;
  });
  return withPropensity(cohort, propensity);
}
