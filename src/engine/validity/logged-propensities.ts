import { withPropensity } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { CALL } from '../cohort/history.js';
import type { History } from '../cohort/history.js';
import { coversRow } from '../evaluation/audit/range.js';
import type { Range } from '../evaluation/audit/range.js';
import { departing, talliesBy, totalOf } from '../evaluation/call-tallies.js';
import type { Draws, Tally } from '../evaluation/call-tallies.js';
import type { Obstacle } from './obstacle.js';

/** The chance that right propensities fail one of these tests. */
const FALSE_ALARM = 1e-4;
/** Standard errors by which the count of calls may differ from what the propensities promise. */
const MISMATCH = 5;
const BANDS = 10;
/** So that 1 − 0.9 is in the band of 0.1. */
const ROUNDING = 1e-6;

const overall = (draws: Draws): Tally => totalOf([...talliesBy(draws, () => 0).values()]);

/** Propensities that fail in some state or period are wrong, and can convict no feature. */
export function propensitiesHold({ history }: Cohort): boolean {
  return [undefined, history.state, history.period].every((column) => {
    const tallies = talliesBy(history, (row) => column?.[row] ?? 0);
    return departing(tallies, FALSE_ALARM).size === 0;
  });
}

/**
 * Whether the propensities fit the calls only when read as the chance of the action taken. Near a
 * half that slip hardly changes their total, so each tenth of their range is tried.
 */
function areOfActionTaken({ action, propensity }: History): boolean {
  const fits = (chances: Float64Array): boolean => {
    const bandOf = (row: number): number => Math.floor(BANDS * chances[row] + ROUNDING);
    return departing(talliesBy({ action, propensity: chances }, bandOf), FALSE_ALARM).size === 0;
  };
  return !fits(propensity) && fits(propensity.map((e, row) => (action[row] === CALL ? e : 1 - e)));
}

function mismatchIn(history: History, ofActionTaken: boolean): Obstacle | undefined {
  const [excess, expected, variance] = overall(history);
  const isFar = Math.abs(excess) > MISMATCH * Math.sqrt(variance) + 0.1 * expected;
  if (!isFar && !ofActionTaken) return undefined;
  const slip = ofActionTaken ? ' They seem to be the chance of whichever action was taken.' : '';
  return {
    kind: 'wrong-propensities',
    reason: `The propensities do not match the actions: they promise about ${Math.round(expected)} calls, and ${Math.round(expected + excess)} were made.${slip} A propensity is the chance that the action is 1. Correct them, or leave them out to have them estimated.`,
  };
}

/**
 * The cohort without the propensities that fail in some state or in a few periods, which are then
 * estimated. If they fail as a whole, the file means something else, and that is an obstacle.
 */
export function checkPropensities(
  cohort: Cohort,
  range: Range,
): { cohort: Cohort; obstacle?: Obstacle } {
  const { period, state, propensity } = cohort.history;
  const only = (isKept: (row: number) => boolean): Float64Array =>
    propensity.map((e, row) => (isKept(row) ? e : NaN));
  const audited = (isKept: (row: number) => boolean): History => ({
    ...cohort.history,
    propensity: only((row) => coversRow(range, period[row]) && isKept(row)),
  });

  const all = audited(() => true);
  const byPeriod = talliesBy(all, (row) => period[row]);
  const periods = departing(byPeriod, FALSE_ALARM);
  const ofActionTaken = areOfActionTaken(all);
  const isLocal = periods.size > 0 && 2 * periods.size < byPeriod.size && !ofActionTaken;
  const rest = isLocal ? audited((row) => !periods.has(period[row])) : all;
  const obstacle = mismatchIn(rest, ofActionTaken);
  if (obstacle) return { cohort, obstacle };

  const states = departing(
    talliesBy(rest, (row) => state[row]),
    FALSE_ALARM,
  );
  if (periods.size + states.size === 0) return { cohort };
  const holds = (row: number): boolean => !periods.has(period[row]) && !states.has(state[row]);
  return { cohort: withPropensity(cohort, only(holds)) };
}
