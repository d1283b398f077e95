import type { Cohort } from '../../cohort/cohort.js';
import { sum } from '../../numeric/statistics.js';
import type { Limits } from './shares.js';

/** Periods since each person's last listing; or, with none, since they enrolled or first appeared. */
export function waitsAt({ ids, history, enrolled }: Cohort, period: number): Int32Array {
  return new Int32Array(ids.length).map((_, person) => {
    const first = history.start[person];
    const end = history.start[person + 1];
    for (let row = end - 1; row >= first; row--) {
      const list = history.period[row] + 1;
      if (history.action[row] > 0 && list < period) return period - list;
    }
    const joined = enrolled?.[person] ?? NaN;
    if (!Number.isNaN(joined)) return Math.max(0, period - joined);
    return first < end ? Math.max(0, period - history.period[first]) : 0;
  });
}

/** One group's people, as a longest wait sees them. */
export interface Line extends Limits {
  /** The calls that it has already. */
  readonly promised: number;
  /** Those who can be listed now, longest wait first. */
  readonly queue: readonly number[];
  /** How many, listable now or not, can wait just h more periods, shape [h]. */
  readonly falling: Int32Array;
}

/**
 * How many from the head of each line must be listed now, so that the coming periods' budgets can
 * reach everyone else in time. Without looking ahead, people who enrolled together would all fall
 * due in one period. Within h periods a group can count on h floors and at most h caps, and the
 * groups together on h times what the floors leave.
 */
export function dueCounts(
  lines: readonly Line[],
  budget: number,
  spareOf: (person: number) => number,
  sooner: (a: number, b: number) => number,
): number[] {
  const due = lines.map(() => 0);
  const falling = lines.map(() => 0);
  const unclaimed = Math.max(0, budget - sum(lines.map(({ floor }) => floor)));
  let room = budget - sum(lines.map(({ floor, promised }) => Math.max(floor, promised)));

  for (let h = 0; h < lines[0].falling.length; h++) {
    lines.forEach((line, g) => (falling[g] += line.falling[h]));
    const beyond = (g: number, rate: number): number => falling[g] - due[g] - (h && h * rate);
    const canTake = (g: number): boolean => {
      const { queue, promised, floor, cap } = lines[g];
      const calls = promised + due[g];
      const waiting = due[g] < queue.length && spareOf(queue[due[g]]) <= h;
      return waiting && calls < cap && (calls < floor || room >= 1);
    };
    let excess = sum(lines.map(({ floor }, g) => Math.max(0, beyond(g, floor)))) - h * unclaimed;
    for (;;) {
      let next = -1;
      for (let g = 0; g < lines.length; g++) {
        const { floor, cap, queue } = lines[g];
        if (beyond(g, excess > 0 ? floor : cap) <= 0 || !canTake(g)) continue;
        if (next < 0 || sooner(queue[due[g]], lines[next].queue[due[next]]) < 0) next = g;
      }
      if (next < 0) break;
      if (lines[next].promised + due[next]++ >= lines[next].floor) room--;
      excess--;
    }
  }
  return due;
}
