import type { Cohort } from './cohort.js';
import { UNKNOWN } from './history.js';
import type { Moments } from './transitions.js';

/** What staff could see of each person before a moment's own state. One value per moment. */
export interface Past {
  /** Periods observed, and their mean reward; NaN if there were none. */
  readonly observed: Int32Array;
  readonly meanReward: Float32Array;
  /** The rewards one and two periods earlier; NaN if not observed. */
  readonly lastReward: Float32Array;
  readonly rewardBefore: Float32Array;
  /** Periods since the last call; Infinity if never called. */
  readonly sinceCall: Float32Array;
}

export function pastAt({ history, stateCount }: Cohort, moments: Moments): Past {
  const count = moments.person.length;
  const past = {
    observed: new Int32Array(count),
    meanReward: new Float32Array(count),
    lastReward: new Float32Array(count).fill(NaN),
    rewardBefore: new Float32Array(count).fill(NaN),
    sinceCall: new Float32Array(count),
  };
  let row = 0;
  let observed = 0;
  let total = 0;
  let calledAt = -Infinity;

  for (let moment = 0; moment < count; moment++) {
    const person = moments.person[moment];
    const period = moments.period[moment];
    if (moment === 0 || person !== moments.person[moment - 1]) {
      [row, observed, total, calledAt] = [history.start[person], 0, 0, -Infinity];
    }
    for (; row < history.start[person + 1] && history.period[row] < period; row++) {
      if (history.action[row] > 0) calledAt = history.period[row];
      if (history.state[row] === UNKNOWN) continue;
      observed++;
      total += history.state[row] / (stateCount - 1);
    }
    past.observed[moment] = observed;
    past.meanReward[moment] = total / observed;
    past.sinceCall[moment] = period - calledAt;
    for (let back = Math.max(row - 2, history.start[person]); back < row; back++) {
      if (history.state[back] === UNKNOWN) continue;
      const reward = history.state[back] / (stateCount - 1);
      if (history.period[back] === period - 1) past.lastReward[moment] = reward;
      if (history.period[back] === period - 2) past.rewardBefore[moment] = reward;
    }
  }
  return past;
}
