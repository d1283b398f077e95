import { armCount, emptyArms, engagementRewards } from './arms.js';
import type { Arms } from './arms.js';
import { corner, tiltRow } from './confidence.js';
import type { Region } from './confidence.js';
import { whittleGradient } from './whittle-gradient.js';
import { whittleIndices } from './whittle.js';

/** Only the order of the states' values matters, so their differences need settle no further. */
const SETTLED = 1e-7;
const MAX_SWEEPS = 1000;
const ASCENT_STEPS = 3;

/**
 * The arms in a region that are worth most when a call costs `price`. The paper poses this as a
 * bilinear program; extended value iteration (Jaksch, Ortner and Auer) solves it for all states at
 * once. With two states the engaged one is worth more at any price, so no iteration is needed.
 */
export function mostValuableArms(region: Region, discount: number, price: number): Arms {
  const { stateCount: size } = region.centre;
  if (size === 2) return corner(region, (_, to) => to);

  const rewards = engagementRewards(size);
  const arms = emptyArms(armCount(region.centre), size);
  const values = new Float64Array(size);
  const next = new Float64Array(size);
  const worth = (to: number): number => values[to];
  const outlook = (row: number): number => {
    tiltRow(region, row, worth, arms.transitions);
    let total = 0;
    for (let to = 0; to < size; to++) total += arms.transitions[row * size + to] * values[to];
    return discount * total;
  };

  for (let passive = 0; passive < region.radii.length; passive += 2 * size) {
    values.set(rewards);
    for (let sweep = 0, change = Infinity; sweep < MAX_SWEEPS && change > SETTLED; sweep++) {
      for (let from = 0; from < size; from++) {
        const resting = outlook(passive + from);
        next[from] = rewards[from] + Math.max(resting, outlook(passive + size + from) - price);
      }
      change = 0;
      for (let state = 0; state < size; state++) {
        change = Math.max(change, Math.abs(next[state] - next[0] - values[state]));
        values[state] = next[state] - next[0];
      }
    }
  }
  return arms;
}

/** The best that a call might do, and the worst that might happen without one. */
export function extremeArms(region: Region): Arms {
  const { stateCount } = region.centre;
  return corner(region, (row, to) => (row % (2 * stateCount) < stateCount ? -to : to));
}

/** A call in `state` does its best and no call its worst. From elsewhere, states from `cut` up rise and the rest fall. */
function parted(region: Region, state: number, cut: number): Arms {
  const { stateCount: size } = region.centre;
  return corner(region, (row, to) => {
    const from = row % size;
    const rises = from === state ? row % (2 * size) >= size : from >= cut;
    return rises ? to : -to;
  });
}

/**
 * The highest index that each state has anywhere in a region, shape [arm][state]. With two states
 * that is at one of an arm's 16 corners. With more, it steps from three starts to the corner that
 * the gradient favours, which may stop short of the highest.
 */
export function highestIndices(region: Region, discount: number): Float64Array {
  const { stateCount: size } = region.centre;
  const highest = new Float64Array(region.radii.length / 2).fill(-Infinity);
  const visit = (arms: Arms): Float64Array => {
    const { indices } = whittleIndices(arms, { discount });
    indices.forEach((index, slot) => (highest[slot] = Math.max(highest[slot], index)));
    return indices;
  };

  if (size === 2) {
    for (let raised = 0; raised < 16; raised++) {
      visit(corner(region, (row, to) => ((raised >> (row % 4)) & 1 ? to : -to)));
    }
    return highest;
  }
  for (let state = 0; state < size; state++) {
    const upstream = highest.map((_, slot) => +(slot % size === state));
    for (const cut of [0, size >> 1, size]) {
      let arms = parted(region, state, cut);
      let indices = visit(arms);
      for (let step = 0; step < ASCENT_STEPS; step++) {
        const slopes = whittleGradient(arms, { discount }, indices, upstream);
        arms = corner(region, (row, to) => slopes[row * size + to]);
        indices = visit(arms);
      }
    }
  }
  return highest;
}
