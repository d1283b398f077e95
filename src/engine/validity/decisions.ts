import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { UNKNOWN } from '../cohort/history.js';
import { pickTransitions } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { withPropensities } from '../evaluation/propensities.js';

/** Like transitions, but `to` is UNKNOWN where the next period went unobserved. */
export type Decisions = Transitions;

/** Every row on which someone in a known state was listed, or was not. */
export function decisionsOf({ history, ids }: Cohort): Decisions {
  const { start, period, state, action } = history;
  const owner = new Int32Array(period.length);
  for (let person = 0; person < ids.length; person++) {
    owner.fill(person, start[person], start[person + 1]);
  }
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

/** Where all rows with one key had the same action, that action was certain. */
function markCertain(propensity: Float64Array, rows: Decisions, keys: ArrayLike<number>): void {
  const open = positionsWhere(rows.row.length, (i) => Number.isNaN(propensity[rows.row[i]]));
  const seen = [new Set<number>(), new Set<number>()];
  for (const i of open) seen[rows.action[i]].add(keys[i]);
  for (const i of open) {
    if (!seen[1 - rows.action[i]].has(keys[i])) propensity[rows.row[i]] = rows.action[i];
  }
}

/**
 * Gives every decision a propensity. Those not logged are estimated within each trial arm, since
 * arms call by different rules. It is 0 or 1 wherever the history shows no real choice: in a period
 * or state with no calls, or with nothing but calls, and where the estimate is extreme.
 */
export function fillPropensities(cohort: Cohort, decisions: Decisions, arms?: Int32Array): Cohort {
  let filled = cohort;
  for (const arm of new Set(arms ?? [0])) {
    const propensity = filled.history.propensity.slice();
    const unlogged = (i: number): boolean =>
      Number.isNaN(propensity[decisions.row[i]]) && (arms?.[decisions.person[i]] ?? 0) === arm;
    const rows = pickTransitions(decisions, positionsWhere(decisions.row.length, unlogged));
    markCertain(propensity, rows, rows.period);
    markCertain(propensity, rows, rows.from);
    const marked = { ...filled, history: { ...filled.history, propensity } };
    filled = withPropensities(marked, rows, { trim: true }).cohort;
  }
  return filled;
}
