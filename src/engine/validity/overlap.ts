import { withPropensity } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { effectiveSize, sum } from '../numeric/statistics.js';
import { carriesEvidence, MIN_EVIDENCE, peopleIn } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { coversRow } from '../evaluation/audit/range.js';
import type { Range } from '../evaluation/audit/range.js';
import type { Obstacle } from './obstacle.js';

/** The unlisted, weighted to resemble the listed, must add up to this share of them. */
const LEAST_MATCH = 0.25;
/** With estimated propensities, fewer calls than this share are only the blurred edge of a rule. */
const LEAST_COMPARED = 0.1;
/** A row is left out if, were all rows like it, fewer than this many would fall on its rare side. */
const LEAST_EXPECTED = 4;

/** What the comparison of the listed with the unlisted rests on. */
export interface Overlap {
  /** In the range, whether or not they could be compared. */
  readonly allCalls: number;
  readonly transitions: number;
  /** The transitions whose propensity was neither 0 nor 1, their calls, and their people. */
  readonly comparisons: number;
  readonly calls: number;
  readonly people: number;
  /** Transitions left out, as their propensity was logged as 0 or 1, or was too near it. */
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

/** Takes out of every comparison the rows so unlikely that one of them could decide the result. */
export function withoutExtremes(cohort: Cohort, log: Log): Cohort {
  const least = LEAST_EXPECTED / log.row.length;
  const propensity = cohort.history.propensity.slice();
  log.propensity.forEach((e, i) => {
    if (Math.min(e, 1 - e) < least) propensity[log.row[i]] = Math.round(e);
  });
  return withPropensity(cohort, propensity);
}

/** `cohort` has only the logged propensities. `all` is the range's transitions, `log` among them. */
export function overlapOf(
  { history, stateCount }: Cohort,
  all: Pick<Log, 'row' | 'action' | 'to'>,
  log: Log,
  range: Range,
  mismatched: boolean,
): Overlap {
  const count = (rows: Int32Array, passes: (logged: number) => boolean): number =>
    rows.reduce((total, row) => total + +passes(history.propensity[row]), 0);
  const meanReward = (action: number): number => {
    const states = all.to.filter((_, i) => all.action[i] === action);
    return sum(states) / states.length / (stateCount - 1);
  };
  const { propensity } = log;
  const [calls, expectedCalls] = [sum(log.action), sum(propensity)];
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
    people: peopleIn(log),
    certain,
    trimmed: all.row.length - log.row.length - certain,
    estimated: count(log.row, Number.isNaN),
    expectedCalls,
    mismatched,
    lowestPropensity: some ? propensity.reduce((a, b) => Math.min(a, b)) : null,
    highestPropensity: some ? propensity.reduce((a, b) => Math.max(a, b)) : null,
    effectiveCalls: effectiveSize(propensity.map((e, i) => log.action[i] / e)),
    effectiveControls: effectiveSize(controlWeights(log)),
    rawDifference: Number.isNaN(raw) ? null : raw,
  };
}

export function tooFew(
  { allCalls }: Overlap,
  all: Pick<Log, 'person' | 'action'>,
): Obstacle | undefined {
  const [followed, people] = [sum(all.action), peopleIn(all)];
  const lacks: [applies: boolean, reason: string][] = [
    [
      allCalls === 0,
      'There are no calls in the periods audited, so there is no effect to measure.',
    ],
    [
      followed === 0,
      'There are no calls with a state recorded before and after them. Add the states of the periods that followed.',
    ],
    [
      people < MIN_EVIDENCE,
      `There are too few people: ${people} have states in two periods in a row, and an estimate needs ${MIN_EVIDENCE}.`,
    ],
    [
      followed < MIN_EVIDENCE,
      `There are too few calls: ${followed} have a state before and after, and an estimate needs ${MIN_EVIDENCE}. Add more periods.`,
    ],
  ];
  const reason = lacks.find(([applies]) => applies)?.[1];
  return reason === undefined ? undefined : { kind: 'too-few', reason };
}

export function noOverlap(
  overlap: Overlap,
  all: Pick<Log, 'action'>,
  log: Log,
): Obstacle | undefined {
  const { transitions, comparisons, estimated, calls } = overlap;
  const followed = sum(all.action);
  const isEdge = estimated === comparisons && calls < LEAST_COMPARED * followed;
  const isMatched = sum(controlWeights(log)) >= LEAST_MATCH * calls;
  if (carriesEvidence(log) && isMatched && !isEdge) return undefined;
  const reason =
    followed === transitions
      ? 'There is no overlap: everyone was called in every period, so there is nobody to compare with.'
      : 'There is no overlap: those who were called were certain, or nearly certain, to be called, and the others not, so there are too few like people to compare. Swap a share of each list at random (explore), and keep the propensities.';
  return { kind: 'no-overlap', reason };
}
