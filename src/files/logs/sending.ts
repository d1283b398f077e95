import { WEEK_PARTS } from '../../engine/validity/outages.js';
import type { Sending } from '../../engine/validity/outages.js';

/**
 * Adds some people to a week's count. Each has a bit for every part of the week with an attempt, and
 * the log gives a state to `withState` of them.
 */
export function withTried(sending: Sending | null, parts: Int32Array, withState: number): Sending {
  let tried = 0;
  const triedIn = sending ? [...sending.triedIn] : new Array<number>(WEEK_PARTS).fill(0);
  for (const bits of parts) {
    if (bits !== 0) tried++;
    for (let left = bits; left !== 0; left &= left - 1) triedIn[31 - Math.clz32(left & -left)]++;
  }
  const silent = (sending?.silent ?? 0) + withState - tried;
  return { tried: tried + (sending?.tried ?? 0), silent, triedIn };
}
