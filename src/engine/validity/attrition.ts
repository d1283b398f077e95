import type { Split } from '../evaluation/trials/balance.js';
import { contrast, intervalOf } from '../evaluation/trials/contrast.js';
import type { Drops } from '../evaluation/trials/drops.js';
import { excludesZero, normalInterval } from '../numeric/intervals.js';
import { sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Shift } from './missing.js';

/** The shift from `count` periods for each person, each of which is wrong by between two `errors`. */
function shiftOf(count: Estimate, errors: readonly number[]): Shift {
  const ends = errors.map((error) => error * count.estimate);
  return { low: Math.min(...ends), high: Math.max(...ends), margin: count.high - count.estimate };
}

/**
 * How far an arm's gain could move, where it and the control lost people differently; undefined if
 * they did not. A period filled in with reward r was in truth from r lower to 1 − r higher, and one
 * in which someone was not followed could have gone either way. As in Lee's bounds, only one side's
 * excess is taken at its worst. But if each side loses more after some state, the losses that they
 * share may not be alike either, and then all are (Manski's bounds).
 */
export function attritionShift(
  { periods, followed, filled, losses }: Drops,
  { members, control, clusters }: Split,
  arm: number,
): Shift | undefined {
  const sides = [members[arm], members[control]];
  const excessOf = (valueOf: (person: number) => number): Estimate =>
    intervalOf(contrast(sides[0], sides[1], valueOf, clusters));
  const totalOf = (counts: Int32Array, some = sides): number =>
    sum(some.map((people) => sum(people.map((person) => counts[person]))));

  const hazards = losses.map(({ atRisk, lost }) => {
    const hazard = totalOf(lost) / Math.max(1, totalOf(atRisk));
    return excessOf((person) => lost[person] - hazard * atRisk[person]);
  });
  const differ = [...hazards, excessOf((person) => filled[person])].some(excludesZero);
  const cross = [1, -1].every((sign) =>
    hazards.some((one) => sign * one.estimate > one.standardError),
  );
  const shifts = (differ ? losses : []).flatMap(({ carried }, state) => {
    const reward = state / (losses.length - 1);
    const errors = [-reward, 1 - reward];
    if (!cross)
      return shiftOf(
        excessOf((person) => carried[person]),
        errors,
      );
    return sides.map((people, k) => {
      const count = ((k === 0 ? 1 : -1) * totalOf(carried, [people])) / people.length;
      return shiftOf(normalInterval(count, 0), errors);
    });
  });
  const unfollowed = excessOf((person) => periods.length - followed[person]);
  if (excludesZero(unfollowed)) shifts.push(shiftOf(unfollowed, [-1, 1]));
  if (shifts.length === 0) return undefined;
  return {
    low: sum(shifts.map(({ low }) => low)),
    high: sum(shifts.map(({ high }) => high)),
    margin: Math.hypot(...shifts.map(({ margin }) => margin)),
  };
}
