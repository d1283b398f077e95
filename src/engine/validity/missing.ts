import type { Cohort } from '../cohort/cohort.js';
import { UNKNOWN } from '../cohort/history.js';
import { excludesZero } from '../numeric/intervals.js';
import type { Bounds } from '../numeric/intervals.js';
import { dot } from '../numeric/linear.js';
import { sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import { meanEffect } from '../evaluation/doubly-robust.js';
import { logOf } from '../evaluation/log.js';
import type { Decisions } from './decisions.js';
import { coversRow, lastPeriodOf } from '../evaluation/audit/range.js';
import type { Range } from '../evaluation/audit/range.js';

/** How often the next period went unobserved. Calls bring opt-outs and wrong numbers to light. */
export interface Missing {
  readonly listed: number;
  /** Among the unlisted, weighted to resemble the listed. */
  readonly unlisted: number;
  readonly difference: Estimate;
  /** Where the two differ: how far the extra missing could move an effect. */
  readonly shift?: Shift;
}

/** From `low` to `high`, which are themselves uncertain by `margin`. */
export interface Shift extends Bounds {
  readonly margin: number;
}

/** The range of an effect, with its sampling error, whatever the extra missing would have done. */
export function boundsOn({ estimate, high }: Estimate, shift: Shift, limit = 1): Bounds {
  const margin = Math.hypot(high - estimate, shift.margin);
  return {
    low: Math.max(-limit, estimate + shift.low - margin),
    high: Math.min(limit, estimate + shift.high + margin),
  };
}

/** What a claim about an effect must go by. */
export function allowingFor({ shift }: Missing, effect: Estimate): Bounds {
  return shift ? boundsOn(effect, shift) : effect;
}

/**
 * Lee's bounds. If calls move missingness one way only, the better-observed side has an excess share
 * q of people whom the other would have lost. Taking them to be its least, or its most, engaged
 * moves its mean reward y to between (y − q)/(1 − q) and y/(1 − q).
 */
function shiftsOf(reward: number, excess: number): [down: number, up: number] {
  if (excess >= 1) return [-reward, 1 - reward];
  const least = Math.max(0, (reward - excess) / (1 - excess));
  return [least - reward, Math.min(1, reward / (1 - excess)) - reward];
}

/** `cohort` has a propensity for every decision. A person who has finished is not missing. */
export function missingOf(
  cohort: Cohort,
  decisions: Decisions,
  range: Range,
  clusters?: Int32Array,
): Missing {
  const { period, person, to } = decisions;
  const recorded = new Set(period.filter((_, i) => to[i] !== UNKNOWN));
  const isDue = (i: number): boolean =>
    to[i] !== UNKNOWN || (recorded.has(period[i]) && period[i] < lastPeriodOf(cohort, person[i]));
  const log = logOf(cohort, decisions, (i) => coversRow(range, period[i]) && isDue(i));

  const lost = log.propensity.map((_, i) => +(log.to[i] === UNKNOWN));
  const onList = log.propensity.map((_, i) => log.action[i]);
  const offList = log.propensity.map((e, i) => (log.action[i] ? 0 : e / (1 - e)));
  const [listed, unlisted] = [onList, offList].map((side) => dot(side, lost) / sum(side));
  const pooled = (listed + unlisted) / 2;
  const variances = new Float64Array(lost.length).fill(pooled * (1 - pooled));
  const difference = meanEffect({ ...log, clusters }, { values: lost, variances }, onList, {
    against: offList,
  });
  if (!excludesZero(difference)) return { listed, unlisted, difference };

  const listedLoseMore = listed > unlisted;
  const fuller = (listedLoseMore ? offList : onList).map((weight, i) => weight * (1 - lost[i]));
  const observed = 1 - Math.min(listed, unlisted);
  const reward = dot(fuller, log.reward) / sum(fuller);
  const [down, up] = shiftsOf(reward, Math.abs(difference.estimate) / observed);
  const margin = (difference.high - difference.estimate) / observed;
  const [low, high] = listedLoseMore ? [-up, -down] : [down, up];
  return { listed, unlisted, difference, shift: { low, high, margin } };
}
