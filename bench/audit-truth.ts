import { rowOffset } from '../src/engine/bandit/arms.js';
import type { Arms } from '../src/engine/bandit/arms.js';

/** The truth about made-up people with two states, worked out from their transitions alone. */

function chanceEngaged(
  { transitions }: Arms,
  person: number,
  action: number,
  from: number,
): number {
  return transitions[rowOffset(2, person, action, from) + 1];
}

/** The chance of being engaged next, from a chance `engaged` now and a chance `call` of a call. */
function step(truth: Arms, person: number, engaged: number, call: number): number {
  const from = (state: number): number =>
    call * chanceEngaged(truth, person, 1, state) +
    (1 - call) * chanceEngaged(truth, person, 0, state);
  return engaged * from(1) + (1 - engaged) * from(0);
}

/** Expected engaged weeks among as many as `calls` has chances of a call. */
export function engagedWeeks(
  truth: Arms,
  person: number,
  state: number,
  calls: readonly number[],
): number {
  let [engaged, total] = [state, 0];
  for (const call of calls) {
    engaged = step(truth, person, engaged, call);
    total += engaged;
  }
  return total;
}

/** What a call now adds over `horizon` weeks, if each later week has a call with chance `later`. */
export function trueEffect(
  truth: Arms,
  person: number,
  state: number,
  horizon = 1,
  later = 0,
): number {
  const rest = new Array<number>(horizon - 1).fill(later);
  return (
    engagedWeeks(truth, person, state, [1, ...rest]) -
    engagedWeeks(truth, person, state, [0, ...rest])
  );
}
