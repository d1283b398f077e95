/**
 * The dynamics of many arms with two actions: 0 rests and 1 acts.
 * `transitions` has shape [arm][action][from][to].
 */
export interface Arms {
  readonly stateCount: number;
  readonly transitions: Float64Array;
}

/** How many probabilities describe one arm. */
export function armSize(stateCount: number): number {
  return 2 * stateCount * stateCount;
}

export function armCount({ stateCount, transitions }: Arms): number {
  return transitions.length / armSize(stateCount);
}

export function emptyArms(count: number, stateCount: number): Arms {
  return { stateCount, transitions: new Float64Array(count * armSize(stateCount)) };
}

/** Where the distribution of the next state starts in `transitions`. */
export function rowOffset(stateCount: number, arm: number, action: number, from: number): number {
  return ((2 * arm + action) * stateCount + from) * stateCount;
}

/** The reward of a state is state / (S − 1). */
export function engagementRewards(stateCount: number): Float64Array {
  return Float64Array.from({ length: stateCount }, (_, state) => state / (stateCount - 1));
}

/** The mean reward of the next state. With two states, the chance of being engaged. */
export function expectedReward(arms: Arms, arm: number, action: number, from: number): number {
  const { stateCount, transitions } = arms;
  const row = rowOffset(stateCount, arm, action, from);
  let total = 0;
  for (let to = 1; to < stateCount; to++) total += to * transitions[row + to];
  return total / (stateCount - 1);
}

export function pickArms({ stateCount, transitions }: Arms, chosen: Int32Array): Arms {
  const size = armSize(stateCount);
  const picked = emptyArms(chosen.length, stateCount);
  for (let i = 0; i < chosen.length; i++) {
    for (let k = 0; k < size; k++) {
      picked.transitions[i * size + k] = transitions[chosen[i] * size + k];
    }
  }
  return picked;
}
