import { withPropensity } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { ownersOf, UNKNOWN } from '../cohort/history.js';
import { pickTransitions } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { undecided, withPropensities } from '../evaluation/propensities.js';

/** Like transitions, but `to` is UNKNOWN where the next period went unobserved. */
export type Decisions = Transitions;

/** Every row on which someone in a known state was listed, or was not. */
export function decisionsOf({ history }: Cohort): Decisions {
  const { period, state, action } = history;
  const owner = ownersOf(history);
  const row = positionsWhere(
    period.length,
    (i) => state[i] !== UNKNOWN && (action[i] === 0 || action[i] === 1),
  );
  const small = (valueAt: (at: number) => number): Int8Array =>
    new Int8Array(row.length).map((_, i) => valueAt(row[i]));
  const followed = (at: number): boolean =>
    owner[at + 1] === owner[at] && period[at + 1] === period[at] + 1;
  return {
    row,
    person: row.map((at) => owner[at]),
    period: row.map((at) => period[at]),
    from: small((at) => state[at]),
    action: small((at) => action[at]),
    to: small((at) => (followed(at) ? state[at + 1] : UNKNOWN)),
  };
}

/**
 * Gives every decision a propensity. Those not logged are estimated within each trial arm, since
 * arms call by different rules. It is 0 or 1 wherever the history shows no real choice: in a period
 * or state with no calls, or with nothing but calls, and where the estimate is extreme.
 */
export function fillPropensities(cohort: Cohort, decisions: Decisions): Cohort {
  const arms = cohort.trialArm?.codes;
  let filled = cohort;
  for (const arm of new Set(arms ?? [0])) {
    const propensity = filled.history.propensity.slice();
    const unlogged = (i: number): boolean =>
      Number.isNaN(propensity[decisions.row[i]]) && (arms?.[decisions.person[i]] ?? 0) === arm;
    let rows = pickTransitions(decisions, positionsWhere(decisions.row.length, unlogged));
    rows.row.forEach((row, i) => (propensity[row] = rows.action[i]));
    rows = pickTransitions(rows, undecided(rows.period, rows.action));
    rows = pickTransitions(rows, undecided(rows.from, rows.action));
    for (const row of rows.row) propensity[row] = NaN;
    filled = withPropensities(withPropensity(filled, propensity), rows, { trim: true });
  }
  return filled;
}
