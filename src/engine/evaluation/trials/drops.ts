import type { Cohort } from '../../cohort/cohort.js';
import { lastSeenRow, UNKNOWN } from '../../cohort/history.js';
import { lastPeriodOf } from '../audit/range.js';
import type { Range } from '../audit/range.js';

/** By person, what followed one state. */
export interface Losses {
  /** The periods that came next after it was seen, and those of them that were missing. */
  readonly atRisk: Int32Array;
  readonly lost: Int32Array;
  /** The periods that were filled in with it. */
  readonly carried: Int32Array;
}

/**
 * Each person's fall in engagement since a start. Their baseline is their last state at or before
 * it, or else their first one after. A missing period takes the last state seen. Periods before the
 * baseline, or after a person has finished, add nothing.
 */
export interface Drops {
  /** Those after the start in which anyone was observed. */
  readonly periods: readonly number[];
  /** By period and person: the reward, or NaN if the person is not being followed. */
  readonly rewards: readonly Float32Array[];
  /** By person: the reward at the baseline; NaN if never observed. */
  readonly baseline: Float64Array;
  /** By person: Σ (baseline − reward), the periods in that sum, and those that were filled in. */
  readonly total: Float64Array;
  readonly followed: Int32Array;
  readonly filled: Int32Array;
  /** One for each state. */
  readonly losses: readonly Losses[];
  /** By person: 1 if the baseline is not the state at the start itself. */
  readonly moved: Uint8Array;
  /** By person: 1 if a call after the start came before the baseline, and may have raised it. */
  readonly calledFirst: Uint8Array;
}

export function observedPeriods({ history }: Cohort, { start, end }: Range): number[] {
  const periods = new Set<number>();
  history.period.forEach((period, row) => {
    if (period > start && period <= end && history.state[row] !== UNKNOWN) periods.add(period);
  });
  return [...periods].sort((a, b) => a - b);
}

function baselineRow({ history }: Cohort, person: number, { start, end }: Range): number {
  const seen = lastSeenRow(history, person, start);
  if (seen >= 0) return seen;
  for (let row = history.start[person]; row < history.start[person + 1]; row++) {
    if (history.state[row] !== UNKNOWN && history.period[row] <= end) return row;
  }
  return -1;
}

function follow(cohort: Cohort, person: number, first: number, drops: Drops): void {
  const { history, stateCount } = cohort;
  const top = stateCount - 1;
  const stop = history.start[person + 1];
  let [row, seen, wasSeen] = [first, first, true];
  drops.periods.forEach((period, k) => {
    if (period <= history.period[first] || period > lastPeriodOf(cohort, person)) return;
    const { atRisk, lost, carried } = drops.losses[history.state[seen]];
    for (; row < stop && history.period[row] <= period; row++) {
      if (history.state[row] !== UNKNOWN) seen = row;
    }
    drops.rewards[k][person] = history.state[seen] / top;
    drops.total[person] += (history.state[first] - history.state[seen]) / top;
    drops.followed[person]++;
    const isSeen = history.period[seen] === period;
    atRisk[person] += +wasSeen;
    lost[person] += +(wasSeen && !isSeen);
    carried[person] += +!isSeen;
    drops.filled[person] += +!isSeen;
    wasSeen = isSeen;
  });
}

export function dropsOf(cohort: Cohort, range: Range): Drops {
  const { history, ids, stateCount } = cohort;
  const periods = observedPeriods(cohort, range);
  const counts = (): Int32Array => new Int32Array(ids.length);
  const drops = {
    periods,
    rewards: periods.map(() => new Float32Array(ids.length).fill(NaN)),
    baseline: new Float64Array(ids.length).fill(NaN),
    total: new Float64Array(ids.length),
    followed: counts(),
    filled: counts(),
    losses: Array.from({ length: stateCount }, () => ({
      atRisk: counts(),
      lost: counts(),
      carried: counts(),
    })),
    moved: new Uint8Array(ids.length),
    calledFirst: new Uint8Array(ids.length),
  };
  for (let person = 0; person < ids.length; person++) {
    const first = baselineRow(cohort, person, range);
    if (first < 0) continue;
    drops.baseline[person] = history.state[first] / (stateCount - 1);
    drops.moved[person] = +(history.period[first] !== range.start);
    for (let row = history.start[person]; row < first; row++) {
      if (history.action[row] > 0 && history.period[row] >= range.start)
        drops.calledFirst[person] = 1;
    }
    follow(cohort, person, first, drops);
  }
  return drops;
}
