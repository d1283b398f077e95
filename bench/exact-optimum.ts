import { emptyMultiArms, multiArmCount, multiRowOffset } from '../src/engine/bandit/multi-arms.js';
import type { MultiArms } from '../src/engine/bandit/multi-arms.js';
import type { Random } from '../src/engine/numeric/random.js';

/** Arms whose every row is drawn uniformly from the simplex. */
export function anyArms(count: number, size: number, actions: number, random: Random): MultiArms {
  const arms = emptyMultiArms(count, size, actions);
  for (let row = 0; row < arms.chances.length; row += size) {
    const weights = Array.from({ length: size }, () => -Math.log(random.uniform()));
    const total = weights.reduce((a, b) => a + b);
    weights.forEach((weight, to) => (arms.chances[row + to] = weight / total));
  }
  return arms;
}

/** Every way to give each of `count` items one of `kinds` values; the first item varies fastest. */
export function everyChoice(count: number, kinds: number): number[][] {
  return Array.from({ length: kinds ** count }, (_, code) =>
    Array.from({ length: count }, (_, item) => Math.floor(code / kinds ** item) % kinds),
  );
}

export function affordable(count: number, costs: readonly number[], budget: number): number[][] {
  return everyChoice(count, costs.length).filter(
    (actions) => actions.reduce((spent, action) => spent + costs[action], 0) <= budget + 1e-9,
  );
}

/**
 * By value iteration on the product of all arms: for each joint state, in the order of
 * `everyChoice`, the value of taking the best of the joint actions that `allowed` offers.
 */
export function jointValues(
  arms: MultiArms,
  discount: number,
  allowed: (states: number[]) => ArrayLike<number>[],
): number[] {
  const size = arms.stateCount;
  const joint = everyChoice(multiArmCount(arms), size);
  const moves = joint.map((from) =>
    allowed(from).map((actions) =>
      Float64Array.from(joint, (to) =>
        to.reduce(
          (chance, next, arm) =>
            chance * arms.chances[multiRowOffset(arms, arm, actions[arm], from[arm]) + next],
          1,
        ),
      ),
    ),
  );
  let values = joint.map(() => 0);
  for (let weight = 1; weight > 1e-10; weight *= discount) {
    const before = values;
    values = joint.map((states, at) => {
      let best = -Infinity;
      for (const move of moves[at]) {
        let next = 0;
        for (let to = 0; to < move.length; to++) next += move[to] * before[to];
        best = Math.max(best, next);
      }
      return states.reduce((a, b) => a + b) / (size - 1) + discount * best;
    });
  }
  return values;
}
