import type { Cohort } from '../../cohort/cohort.js';
import { UNKNOWN } from '../../cohort/history.js';
import { pastAt } from '../../cohort/past.js';
import type { Moments } from '../../cohort/transitions.js';
import { inputsAt, inputWidth } from '../network/inputs.js';
import type { Sight } from '../network/inputs.js';

/** How much of a call is remembered a period later, in a short memory and in a long one. */
const MEMORIES = [0.5, 0.85];
/** Periods after which even the long memory holds next to nothing. */
const RECALL = 26;
/** A person's mean reward is shrunk toward a half, as if by this many more periods. */
const PRIOR_PERIODS = 2;
const PAST_WIDTH = 9 + MEMORIES.length;

/** What the network reads of a cohort. */
export interface View extends Omit<Sight, 'past'> {
  readonly stateCount: number;
}

export function observationWidth(view: View): number {
  return inputWidth({ ...view, past: false }) + view.stateCount + PAST_WIDTH;
}

/** The calls before each moment, each fading by `memory` a period. */
function recentCalls({ history }: Cohort, moments: Moments, memory: number): Float32Array {
  const left = Float64Array.from({ length: RECALL }, (_, age) => memory ** age);
  let row = 0;
  return new Float32Array(moments.person.length).map((_, moment) => {
    const person = moments.person[moment];
    const period = moments.period[moment];
    const end = history.start[person + 1];
    if (moment === 0 || person !== moments.person[moment - 1]) row = history.start[person];
    while (row < end && history.period[row] < period - RECALL) row++;
    let calls = 0;
    for (let at = row; at < end && history.period[at] < period; at++) {
      if (history.action[at] > 0) calls += left[period - 1 - history.period[at]];
    }
    return calls;
  });
}

/**
 * How each person's earlier periods went on from a low reward, and from a high one: the mean next
 * reward from −1 to 1, shrunk toward 0. It tells those who stay put from those who come and go.
 */
function sequels({ history, stateCount }: Cohort, moments: Moments): [Float32Array, Float32Array] {
  const count = moments.person.length;
  const [afterLow, afterHigh] = [new Float32Array(count), new Float32Array(count)];
  const { start, period, state } = history;
  let [row, lows, highs, lowTotal, highTotal] = [0, 0, 0, 0, 0];
  moments.person.forEach((person, moment) => {
    if (moment === 0 || person !== moments.person[moment - 1]) {
      [row, lows, highs, lowTotal, highTotal] = [start[person] + 1, 0, 0, 0, 0];
    }
    for (; row < start[person + 1] && period[row] < moments.period[moment]; row++) {
      const joined = period[row] === period[row - 1] + 1;
      if (!joined || state[row] === UNKNOWN || state[row - 1] === UNKNOWN) continue;
      const high = state[row - 1] / (stateCount - 1);
      const next = (2 * state[row]) / (stateCount - 1) - 1;
      lows += 1 - high;
      highs += high;
      lowTotal += (1 - high) * next;
      highTotal += high * next;
    }
    afterLow[moment] = lowTotal / (lows + PRIOR_PERIODS);
    afterHigh[moment] = highTotal / (highs + PRIOR_PERIODS);
  });
  return [afterLow, afterHigh];
}

/** Writes what is seen of a person at a moment, were they in `state`, from `at` on. */
export type Observer = (moment: number, state: number, into: Float32Array, at: number) => void;

/** Features, the state, and a summary of the states and calls before it. Each varies by about 1. */
export function observerOf(view: View, cohort: Cohort, moments: Moments): Observer {
  const sight = { ...view, past: false };
  const width = inputWidth(sight);
  const features = inputsAt(sight, cohort, moments);
  const past = pastAt(cohort, moments);
  const calls = MEMORIES.map((memory) => recentCalls(cohort, moments, memory));
  const following = sequels(cohort, moments);
  const centred = (reward: number): number => 2 * reward - 1 || 0;

  return (moment, state, into, at) => {
    for (let k = 0; k < width; k++) into[at++] = features[moment * width + k];
    for (let other = 0; other < view.stateCount; other++) into[at++] = other === state ? 1 : -1;

    const now = centred(state / (view.stateCount - 1));
    const periods = past.observed[moment] + 1 + PRIOR_PERIODS;
    const habit = (2 * (past.observed[moment] * centred(past.meanReward[moment]) + now)) / periods;
    into[at++] = habit;
    into[at++] = habit * now;
    into[at++] = habit * habit - 1;
    into[at++] = (1 + PRIOR_PERIODS) / periods;
    into[at++] = centred(past.lastReward[moment]) / 2;
    into[at++] = centred(past.rewardBefore[moment]) / 2;
    into[at++] = past.sinceCall[moment] === 1 ? 1 : 0;
    for (const next of following) into[at++] = 2 * next[moment];
    for (const recent of calls) into[at++] = 2 * Math.log1p(recent[moment]);
  };
}
