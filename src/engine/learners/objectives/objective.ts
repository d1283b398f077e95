import type { Arms } from '../../bandit/arms.js';
import { addScaled } from '../../numeric/linear.js';

export interface Loss {
  readonly value: number;
  /** In the arms' transitions. Ask for it before the objective is used again. */
  gradient(): Float64Array;
}

/** What a network's predicted arms should make small. */
export type Objective = (arms: Arms) => Loss;

/** loss + weight × other */
export function plus(objective: Objective, weight: number, other: Objective): Objective {
  if (weight === 0) return objective;
  return (arms) => {
    const [first, second] = [objective(arms), other(arms)];
    return {
      value: first.value + weight * second.value,
      gradient() {
        const gradient = first.gradient();
        addScaled(gradient, weight, second.gradient());
        return gradient;
      },
    };
  };
}
