import { armCount, emptyArms } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { whittleIndices } from '../../bandit/whittle.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';

/** Each row of each group's true chances lies on the line from its row in `worst` to that in `best`. */
export interface Intervals {
  readonly worst: Arms;
  readonly best: Arms;
}

/**
 * The planner ranks, nature sets the chances, and the planner loses what it would have gained by
 * knowing them. A cell is a group in a state, numbered group × S + state.
 */
export interface Game extends Intervals {
  /** How many people are in each cell at first. */
  readonly start: Float64Array;
  /** Calls in a period. */
  readonly budget: number;
  readonly discount: number;
}

/** The planner's pure strategy: every cell, in the order of calling. */
export type Ranking = Int32Array;

/** Nature's pure strategy: each row's place from worst (0) to best (1), shape [group][action][from]. */
export type Setting = Float64Array;

/** A mixed strategy. Its chances are above 0 and sum to 1. */
export type Mix<Pure> = readonly { readonly pure: Pure; readonly chance: number }[];

/** Each side's best reply to a mixed strategy of the other. */
export interface Oracles {
  agent(settings: Mix<Setting>): Ranking;
  /** It may set out from what it plays now. */
  nature(rankings: Mix<Ranking>, settings: Mix<Setting>): Setting;
}

export function drawFrom<Pure>(mix: Mix<Pure>, random: Random): Pure {
  return mix[random.category(mix.map(({ chance }) => chance))].pure;
}

const MAX_HORIZON = 26;
const KICKED_GROUPS = 3;

/** The periods that one play lasts: the paper's 10 at its discount of 0.9. */
export function horizonOf(discount: number): number {
  return Math.min(Math.round(1 / (1 - discount)), MAX_HORIZON);
}

export function groupSizes({ start, worst: { stateCount: size } }: Game): Float64Array {
  return Float64Array.from({ length: start.length / size }, (_, group) =>
    sum(start.subarray(group * size, (group + 1) * size)),
  );
}

export function evenSetting({ worst }: Intervals, place: number): Setting {
  return new Float64Array(worst.transitions.length / worst.stateCount).fill(place);
}

/** A start for a new search near an old find: a few groups go to the other ends of their intervals. */
export function kicked({ worst }: Intervals, setting: Setting, random: Random): Setting {
  const rows = 2 * worst.stateCount;
  const groups = Array.from({ length: KICKED_GROUPS }, () => random.integer(setting.length / rows));
  return setting.map((place, row) => (groups.includes(Math.floor(row / rows)) ? 1 - place : place));
}

export function armsAt({ worst, best }: Intervals, setting: Setting): Arms {
  const size = worst.stateCount;
  const arms = emptyArms(armCount(worst), size);
  for (let row = 0; row < setting.length; row++) {
    for (let i = row * size; i < (row + 1) * size; i++) {
      const low = worst.transitions[i];
      arms.transitions[i] = low + setting[row] * (best.transitions[i] - low);
    }
  }
  return arms;
}

/** The highest score first. `scores` has shape [cell]. */
export function rankingBy(scores: ArrayLike<number>): Ranking {
  const cells = new Int32Array(scores.length).map((_, cell) => cell);
  return cells.sort((a, b) => scores[b] - scores[a] || a - b);
}

/** How a planner who knew the chances would rank. */
export function informedRanking(arms: Arms, { discount }: Game): Ranking {
  return rankingBy(whittleIndices(arms, { discount }).indices);
}
