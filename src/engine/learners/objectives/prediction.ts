import { emptyArms, rowOffset } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Transitions } from '../../cohort/transitions.js';
import { sum } from '../../numeric/statistics.js';
import type { Objective } from './objective.js';

/** How many of the population's transitions each row of a person's counts is smoothed with. */
const PRIOR_STRENGTH = 5;
const LEAST_CHANCE = 1e-30;

/** Tallies transitions in the shape of arms. `arm` says which arm each belongs to. */
export function countTransitions(
  { from, action, to }: Pick<Transitions, 'from' | 'action' | 'to'>,
  arm: ArrayLike<number>,
  armCount: number,
  stateCount: number,
): Arms {
  const counts = emptyArms(armCount, stateCount);
  for (let i = 0; i < from.length; i++) {
    counts.transitions[rowOffset(stateCount, arm[i], action[i], from[i]) + to[i]]++;
  }
  return counts;
}

/** Turns counts into chances, adding `strength` draws from the one arm `prior` to each row. */
function smoothed({ stateCount, transitions }: Arms, prior: Float64Array, strength: number): Arms {
  const chances = transitions.map((count, slot) => count + strength * prior[slot % prior.length]);
  for (let row = 0; row < chances.length; row += stateCount) {
    let total = 0;
    for (let to = 0; to < stateCount; to++) total += chances[row + to];
    for (let to = 0; to < stateCount; to++) chances[row + to] /= total;
  }
  return { stateCount, transitions: chances };
}

/** Everyone's transitions as one arm. A row with few calls leans on the same row without one. */
export function populationArm(transitions: Transitions, stateCount: number): Arms {
  const counts = countTransitions(
    transitions,
    new Uint8Array(transitions.row.length),
    1,
    stateCount,
  );
  const even = smoothed(counts, Float64Array.of(1 / stateCount), 1).transitions;
  return smoothed(counts, even.subarray(0, stateCount * stateCount), 1);
}

/** The papers' estimate of each person's transitions: their counts, smoothed toward everyone's. */
export function smoothedCounts(counts: Arms, population: Arms): Arms {
  return smoothed(counts, population.transitions, PRIOR_STRENGTH);
}

/** Minus the mean log-likelihood of the counted transitions. */
export function likelihoodLoss({ transitions: counts }: Arms): Objective {
  const total = Math.max(1, sum(counts));
  return ({ transitions }) => {
    let value = 0;
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] > 0) value -= counts[i] * Math.log(transitions[i] + LEAST_CHANCE);
    }
    return {
      value: value / total,
      gradient: () => counts.map((count, i) => -count / (total * (transitions[i] + LEAST_CHANCE))),
    };
  };
}

/** The mean over rows of the squared distance from the target. */
export function squaredLoss({ stateCount, transitions: target }: Arms): Objective {
  const rows = target.length / stateCount;
  return ({ transitions }) => {
    let value = 0;
    for (let i = 0; i < target.length; i++) value += (transitions[i] - target[i]) ** 2;
    return {
      value: value / rows,
      gradient: () => target.map((chance, i) => (2 * (transitions[i] - chance)) / rows),
    };
  };
}
