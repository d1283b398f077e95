import type { MultiArms } from '../../bandit/multi-arms.js';
import type { Costs } from '../../contracts/planner.js';

/** The levels at which the networks are told how an arm behaves, beside its present one. */
const ANCHORS = [0, 0.5, 1];
/** Where no action does anything, any unit will do. */
const LEAST_UNIT = 1e-3;

/**
 * Arms whose state is a level from 0 to 1: the mean and standard deviation of the next level, at
 * evenly spaced knots. Both have shape [arm][action][knot].
 */
export interface Profiles {
  readonly knots: number;
  readonly actionCount: number;
  readonly means: Float64Array;
  readonly spreads: Float64Array;
}

/** How arms are shown to the networks. */
export interface Lens {
  /** A typical action's effect on the next level, for a unit of cost. */
  readonly unit: number;
  /** What each level is shown as, at evenly spaced knots. */
  readonly shape: readonly number[];
}

export const UNSHAPED: readonly number[] = [0, 1];

export function profileCount({ knots, actionCount, means }: Profiles): number {
  return means.length / (actionCount * knots);
}

/** The line through `knots` values from `start`, at a level. It is flat below 0 and above 1. */
export function between(
  values: ArrayLike<number>,
  level: number,
  start = 0,
  knots = values.length,
): number {
  const position = Math.min(1, Math.max(0, level)) * (knots - 1);
  const knot = Math.min(Math.floor(position), knots - 2);
  const low = values[start + knot];
  return low + (position - knot) * (values[start + knot + 1] - low);
}

export function profilesOf({ stateCount: knots, actionCount, chances }: MultiArms): Profiles {
  const means = new Float64Array(chances.length / knots);
  const spreads = new Float64Array(means.length);
  for (let row = 0; row < means.length; row++) {
    let square = 0;
    for (let to = 1; to < knots; to++) {
      const level = to / (knots - 1);
      means[row] += chances[row * knots + to] * level;
      square += chances[row * knots + to] * level ** 2;
    }
    spreads[row] = Math.sqrt(Math.max(0, square - means[row] ** 2));
  }
  return { knots, actionCount, means, spreads };
}

/** The root mean square, over arms, actions and knots, of the effect for a unit of cost. */
export function typicalEffect({ knots, actionCount, means }: Profiles, costs: Costs): number {
  let squares = 0;
  means.forEach((level, slot) => {
    const action = Math.floor(slot / knots) % actionCount;
    if (action > 0) squares += ((level - means[slot - action * knots]) / costs[action]) ** 2;
  });
  const count = (means.length * (actionCount - 1)) / actionCount;
  return Math.max(LEAST_UNIT, Math.sqrt(squares / count));
}

export function inputWidth(actionCount: number): number {
  return 1 + (1 + ANCHORS.length) * actionCount;
}

/**
 * Inputs for some arms at some levels, shape [arm][input]: the level and then, there and at each
 * anchor, where resting leads and what each action adds. Nothing in them says who the person is, so
 * they serve as well for a newcomer.
 */
export function describe(
  { knots, actionCount, means }: Profiles,
  arms: ArrayLike<number>,
  levels: ArrayLike<number>,
  { unit, shape }: Lens,
): Float32Array {
  const inputs = new Float32Array(arms.length * inputWidth(actionCount));
  const centred = (level: number): number => 3 * (level - 0.5);
  for (let i = 0, at = 0; i < arms.length; i++) {
    inputs[at++] = centred(between(shape, levels[i]));
    for (const level of [levels[i], ...ANCHORS]) {
      const after = (action: number): number =>
        between(shape, between(means, level, (arms[i] * actionCount + action) * knots, knots));
      const resting = after(0);
      inputs[at++] = centred(resting);
      for (let action = 1; action < actionCount; action++) {
        inputs[at++] = (after(action) - resting) / unit;
      }
    }
  }
  return inputs;
}
