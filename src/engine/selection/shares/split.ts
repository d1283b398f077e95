import { sum } from '../../numeric/statistics.js';

/** A group's claim to one more call, when it has `calls`. The least is met first. */
export type Claim = (group: number, calls: number) => readonly [first: number, tieBreak: number];

/**
 * Adds to `calls` one at a time until they come to `budget`, or each group has its `most`. If the
 * claim is a level that each call raises, with ties going to the larger rise, the levels end at
 * their lexicographic max-min.
 */
export function meetClaims(
  calls: number[],
  most: readonly number[],
  budget: number,
  claim: Claim,
): void {
  const open = [...calls.keys()].filter((group) => calls[group] < most[group]);
  const first = new Float64Array(calls.length);
  const second = new Float64Array(calls.length);
  for (const group of open) [first[group], second[group]] = claim(group, calls[group]);
  for (let left = budget - sum(calls); left >= 1 && open.length > 0; left--) {
    let best = open[0];
    for (const group of open) {
      if ((first[group] - first[best] || second[group] - second[best]) < 0) best = group;
    }
    if (++calls[best] < most[best]) [first[best], second[best]] = claim(best, calls[best]);
    else open.splice(open.indexOf(best), 1);
  }
}

/** Calls in proportion to `sizes`, by Webster's method. */
export function inProportion(sizes: readonly number[]): Claim {
  return (group, calls) => [(calls + 0.5) / sizes[group], 0];
}
