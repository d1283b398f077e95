import type { Cohort } from './cohort.js';
import { CALL, MAX_ACTION, UNKNOWN } from './history.js';
import type { History } from './history.js';

/** Below this, what the logged chances leave for doing nothing is rounding. */
const NO_CHANCE = 1e-6;

/** The highest action in a history, among those that a program can have; at least a call. */
export function lastActionIn({ action }: History): number {
  let last = CALL;
  for (const one of action) if (one > last && one <= MAX_ACTION) last = one;
  return last;
}

/** For a model of one action: that action reads as a call, and any other as not known. */
export function seenAsCall(cohort: Cohort, chosen: number): Cohort {
  const action = cohort.history.action.map((one) => {
    if (one === chosen) return CALL;
    return one === 0 ? 0 : UNKNOWN;
  });
  return { ...cohort, history: { ...cohort.history, action, otherPropensities: undefined } };
}

/** By period, how many rows had each action. */
function headCounts({ period, action }: History): Map<number, Int32Array> {
  const counts = new Map<number, Int32Array>();
  period.forEach((at, row) => {
    const count = counts.get(at) ?? new Int32Array(MAX_ACTION + 1);
    counts.set(at, count);
    if (action[row] >= 0 && action[row] <= MAX_ACTION) count[action[row]]++;
  });
  return counts;
}

/**
 * One action against doing nothing, in the form of a program that only calls, so that every learner
 * and estimator applies. The propensity becomes eₐ/(eₐ + e₀): the chance of the action, given one of
 * the two. An action with no logged chance is taken to fall evenly on those whom the rest left alone.
 */
export function againstNothing(cohort: Cohort, chosen: number): Cohort {
  const { history } = cohort;
  const last = Math.max(
    chosen,
    lastActionIn(history),
    CALL + (history.otherPropensities?.length ?? 0),
  );
  if (last === CALL) return cohort;
  const logged = [history.propensity, ...(history.otherPropensities ?? [])];
  const chanceOf = (action: number, row: number): number => logged.at(action - 1)?.[row] ?? NaN;
  const counts = headCounts(history);

  const propensity = history.propensity.map((_, row) => {
    const own = chanceOf(chosen, row);
    if (!(own > 0)) return own;
    const count = counts.get(history.period[row]) ?? [];
    let rest = 1;
    let unlogged = 0;
    for (let action = CALL; action <= last; action++) {
      if (Number.isNaN(chanceOf(action, row))) unlogged += count[action];
      else rest -= chanceOf(action, row);
    }
    const ofNothing = unlogged > 0 ? (rest * count[0]) / (count[0] + unlogged) : rest;
    return ofNothing < NO_CHANCE ? 1 : own / (own + ofNothing);
  });
  const recoded = seenAsCall(cohort, chosen);
  return { ...recoded, history: { ...recoded.history, propensity } };
}
