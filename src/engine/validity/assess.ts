import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { groupByPeriod, pickTransitions, transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { ALL_PERIODS, coversRow } from '../evaluation/audit/range.js';
import type { Range } from '../evaluation/audit/range.js';
import { logOf, logWhere } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { sum } from '../numeric/statistics.js';
import { clusteringsAmong } from './clusters.js';
import type { Clustering } from './clusters.js';
import { decisionsOf, fillPropensities } from './decisions.js';
import { checkPropensities } from './logged-propensities.js';
import { missingOf } from './missing.js';
import type { Missing } from './missing.js';
import type { Obstacle } from './obstacle.js';
import { noOverlap, overlapOf, tooFew, withoutExtremes } from './overlap.js';
import type { Overlap } from './overlap.js';
import { undeclaredObstacle } from './undeclared.js';

/** Calls are taken to have gone to whole clusters where they are this alike within each. */
const CALLED_TOGETHER = 0.5;
const FEWEST_CLUSTERS = 10;

interface Comparisons {
  /** With a propensity for every decision: 0 or 1 where it carries no comparison. */
  readonly cohort: Cohort;
  readonly transitions: Transitions;
  /** The transitions of the range that can be compared. */
  readonly log: Log;
  /** Those of them whose calls are known to have been drawn at random. */
  readonly randomised: Log;
  readonly overlap: Overlap;
}

/** What a history can show about calls. Every claim about them, and every list, follows it. */
export type Assessment = Comparisons &
  (
    | { readonly obstacle: Obstacle; readonly missing?: undefined }
    | { readonly obstacle?: undefined; readonly missing: Missing }
  );

/** It is looked for in the period with the most calls, where each person has one row. */
function clusteringOf(cohort: Cohort, log: Log): Clustering | undefined {
  const callsIn = (rows: Int32Array): number => sum(rows.map((i) => log.action[i]));
  const [rows = new Int32Array(0)] = groupByPeriod(log).sort((a, b) => callsIn(b) - callsIn(a));
  const people = rows.map((i) => log.person[i]);
  const residuals = Float64Array.from(rows, (i) => log.action[i] - log.propensity[i]);
  return clusteringsAmong([cohort.worker, ...cohort.features], people, residuals).find(
    ({ correlation }) => correlation >= CALLED_TOGETHER,
  );
}

function tooFewClusters(clustering?: Clustering): Obstacle | undefined {
  if (!clustering || clustering.count >= FEWEST_CLUSTERS) return undefined;
  return {
    kind: 'no-overlap',
    reason: `There is no overlap: people with the same "${clustering.column.name}" were called together, and its ${clustering.count} values are too few to compare. Draw the calls person by person.`,
  };
}

/** Judges the calls in `range`, before any model is fitted. Leaks should be left out first. */
export function assess(given: Cohort, range: Range = ALL_PERIODS): Assessment {
  // The latest period's actions may be a list that is still being made, or worked.
  const end = Math.min(range.end, observedSpan(given)?.last ?? Infinity);
  const logged = checkPropensities(given, { ...range, end });
  const decisions = decisionsOf(given);
  const transitions = transitionsOf(given);
  const isCovered = (i: number): boolean => coversRow(range, transitions.period[i]);
  const filled = fillPropensities(logged.cohort, decisions);
  const cohort = withoutExtremes(filled, logOf(filled, transitions, isCovered));

  const compared = logOf(cohort, transitions, isCovered);
  const clustering = clusteringOf(cohort, compared);
  const log = { ...compared, clusters: clustering?.clusters };
  const isEstimated = (i: number): boolean =>
    Number.isNaN(logged.cohort.history.propensity[log.row[i]]);
  const all = pickTransitions(transitions, positionsWhere(transitions.row.length, isCovered));
  const overlap = overlapOf(logged.cohort, all, log, range, logged.obstacle !== undefined);
  const randomised = logWhere(log, (i) => !isEstimated(i));
  const comparisons = { cohort, transitions, log, randomised, overlap };

  const obstacle =
    logged.obstacle ??
    tooFew(overlap, all) ??
    noOverlap(overlap, all, log) ??
    tooFewClusters(clustering) ??
    undeclaredObstacle(cohort, logWhere(log, isEstimated));
  if (obstacle) return { ...comparisons, obstacle };
  return { ...comparisons, missing: missingOf(cohort, decisions, range, log.clusters) };
}
