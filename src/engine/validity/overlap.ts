import type { Cohort } from '../cohort/cohort.js';
import { effectiveSize, sum } from '../numeric/statistics.js';
import { MIN_EVIDENCE, sumByPerson } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { coversRow } from '../evaluation/audit/range.js';
import type { Range } from '../evaluation/audit/range.js';

/** The unlisted, weighted to resemble the listed, must add up to this share of them. */
const LEAST_MATCH = 0.25;
/** Standard errors by which the count of calls may differ from what the propensities promise. */
const MISMATCH = 5;

/** What the comparison of the listed with the unlisted rests on. */
export interface Overlap {
  /** In the range, whether or not they could be compared. */
  readonly allCalls: number;
  readonly transitions: number;
  /** The transitions whose propensity was neither 0 nor 1, their calls, and their people. */
  readonly comparisons: number;
  readonly calls: number;
  readonly people: number;
  /** Transitions left out, as their propensity was logged as 0 or 1, or estimated to be near it. */
  readonly certain: number;
  readonly trimmed: number;
  /** Comparisons whose propensity was estimated. */
  readonly estimated: number;
  /** The calls that the propensities promise. */
  readonly expectedCalls: number;
  /** Whether that is too far from `calls` for the propensities to be right. */
  readonly mismatched: boolean;
  readonly lowestPropensity: number | null;
  readonly highestPropensity: number | null;
  /** Effective sample sizes: calls weighted by 1/e, and periods without one by e/(1 − e). */
  readonly effectiveCalls: number;
  readonly effectiveControls: number;
  /** The listed's mean next reward less everyone else's, with nothing allowed for. */
  readonly rawDifference: number | null;
}

function controlWeights({ propensity, action }: Log): Float64Array {
  return propensity.map((e, i) => (action[i] ? 0 : e / (1 - e)));
}

/** `cohort` has only the logged propensities. `all` is the range's transitions, `log` among them. */
export function overlapOf(
  { history, stateCount }: Cohort,
  all: Pick<Log, 'row' | 'action' | 'to'>,
  log: Log,
  range: Range,
): Overlap {
  const count = (rows: Int32Array, passes: (logged: number) => boolean): number =>
    rows.reduce((total, row) => total + +passes(history.propensity[row]), 0);
  const meanReward = (action: number): number => {
    const states = all.to.filter((_, i) => all.action[i] === action);
    return sum(states) / states.length / (stateCount - 1);
  };
  const { propensity } = log;
  const [calls, expectedCalls] = [sum(log.action), sum(propensity)];
  const spread = Math.sqrt(sum(propensity.map((e) => e * (1 - e))));
  const certain = count(all.row, (logged) => logged === 0 || logged === 1);
  const raw = meanReward(1) - meanReward(0);
  const some = log.row.length > 0;
  return {
    allCalls: history.action.reduce(
      (total, action, row) => total + +(action === 1 && coversRow(range, history.period[row])),
      0,
    ),
    transitions: all.row.length,
    comparisons: log.row.length,
    calls,
    people: sumByPerson(log, propensity).length,
    certain,
    trimmed: all.row.length - log.row.length - certain,
    estimated: count(log.row, Number.isNaN),
    expectedCalls,
    mismatched: Math.abs(calls - expectedCalls) > MISMATCH * spread + 0.1 * expectedCalls,
    lowestPropensity: some ? propensity.reduce((a, b) => Math.min(a, b)) : null,
    highestPropensity: some ? propensity.reduce((a, b) => Math.max(a, b)) : null,
    effectiveCalls: effectiveSize(propensity.map((e, i) => log.action[i] / e)),
    effectiveControls: effectiveSize(controlWeights(log)),
    rawDifference: Number.isNaN(raw) ? null : raw,
  };
}

/** Why no effect can be estimated, and the cure; undefined if one can. */
export function obstacleOf(
  overlap: Overlap,
  all: Pick<Log, 'person' | 'action'>,
  log: Log,
): string | undefined {
  const { allCalls, transitions, comparisons, calls, people } = overlap;
  const followed = sum(all.action);
  const everyone = new Set(all.person).size;
  if (allCalls === 0)
    return 'There are no calls in the periods audited, so there is no effect to measure.';
  if (followed === 0) {
    return 'There are no calls with a state recorded before and after them. Add the states of the periods that followed.';
  }
  if (everyone < MIN_EVIDENCE) {
    return `There are too few people: ${everyone} have states in two periods in a row, and an estimate needs ${MIN_EVIDENCE}.`;
  }
  if (followed < MIN_EVIDENCE) {
    return `There are too few calls: ${followed} have a state before and after, and an estimate needs ${MIN_EVIDENCE}. Audit more periods.`;
  }
  if (followed === transitions) {
    return 'There is no overlap: everyone was called in every period, so there is nobody to compare with.';
  }
  if (overlap.mismatched) {
    return `The propensities do not match the actions: they promise about ${Math.round(overlap.expectedCalls)} calls, and ${calls} were made. A propensity is the chance that the action is 1. Correct them, or leave them out to have them estimated.`;
  }
  const thin = Math.min(people, calls, comparisons - calls) < MIN_EVIDENCE;
  if (thin || sum(controlWeights(log)) < LEAST_MATCH * calls) {
    return 'There is no overlap: those who were called were certain, or nearly certain, to be called, and the others not, so there are too few like people to compare. Swap a share of each list at random (explore), and keep the propensities.';
  }
  return undefined;
}
