import type { Arms } from './arms.js';

/**
 * The dynamics of many arms with any number of actions, of which 0 rests. `chances` has shape
 * [arm][action][from][to]. Its name differs from that in `Arms`, so that code for two actions cannot
 * be handed more by mistake.
 */
export interface MultiArms {
  readonly stateCount: number;
  readonly actionCount: number;
  readonly chances: Float64Array;
}

export function emptyMultiArms(count: number, stateCount: number, actionCount: number): MultiArms {
  const chances = new Float64Array(count * actionCount * stateCount * stateCount);
  return { stateCount, actionCount, chances };
}

export function multiArmCount({ stateCount, actionCount, chances }: MultiArms): number {
  return chances.length / (actionCount * stateCount * stateCount);
}

/** Where the distribution of the next state starts in `chances`. */
export function multiRowOffset(arms: MultiArms, arm: number, action: number, from: number): number {
  return ((arms.actionCount * arm + action) * arms.stateCount + from) * arms.stateCount;
}

/** A view, not a copy. */
export function asMultiArms({ stateCount, transitions }: Arms): MultiArms {
  return { stateCount, actionCount: 2, chances: transitions };
}

/** The chosen arms, with their first `actionCount` actions. */
export function pickMultiArms(
  arms: MultiArms,
  chosen: ArrayLike<number>,
  actionCount = arms.actionCount,
): MultiArms {
  const picked = emptyMultiArms(chosen.length, arms.stateCount, actionCount);
  const size = actionCount * arms.stateCount ** 2;
  for (let i = 0; i < chosen.length; i++) {
    const start = multiRowOffset(arms, chosen[i], 0, 0);
    for (let k = 0; k < size; k++) picked.chances[i * size + k] = arms.chances[start + k];
  }
  return picked;
}

/** The chosen arms, with no action but a call. */
export function callsOnly(arms: MultiArms, chosen: ArrayLike<number>): Arms {
  return { stateCount: arms.stateCount, transitions: pickMultiArms(arms, chosen, 2).chances };
}
