import { armCount, engagementRewards } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { dot } from '../../numeric/linear.js';
import type { Intervals } from './game.js';

/** What the analyst adds to the mean engagement next period: at rest, and after a call. */
export type Shifts = readonly [rest: number, call: number];

/** Arms made row by row. `rowOf` is given where a row starts, and the action that it is for. */
function byRows(like: Arms, rowOf: (start: number, action: number) => ArrayLike<number>): Arms {
  const size = like.stateCount;
  const transitions = new Float64Array(like.transitions.length);
  for (let row = 0; row < armCount(like) * 2 * size; row++) {
    transitions.set(rowOf(row * size, Math.floor(row / size) % 2), row * size);
  }
  return { stateCount: size, transitions };
}

/** For each row, the two draws between whose mean engagement the central share `coverage` lies. */
export function intervalsOf(draws: readonly Arms[], coverage: number): Intervals {
  const size = draws[0].stateCount;
  const rewards = engagementRewards(size);
  const outside = Math.round(((1 - coverage) / 2) * (draws.length - 1));
  const quantile = (sign: number): Arms =>
    byRows(draws[0], (start) => {
      const rows = draws.map(({ transitions }) => transitions.subarray(start, start + size));
      return rows.sort((a, b) => sign * (dot(a, rewards) - dot(b, rewards)))[outside];
    });
  return { worst: quantile(1), best: quantile(-1) };
}

/** Moves each row toward the highest or lowest state, until its mean has shifted or it is there. */
export function shifted(arms: Arms, shifts: Shifts): Arms {
  const size = arms.stateCount;
  const rewards = engagementRewards(size);
  return byRows(arms, (start, action) => {
    const row = arms.transitions.subarray(start, start + size);
    const shift = shifts[action];
    if (shift === 0) return row;
    const end = shift > 0 ? size - 1 : 0;
    const share = Math.min(1, Math.abs(shift / (rewards[end] - dot(row, rewards))));
    return row.map((chance, to) => (1 - share) * chance + (to === end ? share : 0));
  });
}
