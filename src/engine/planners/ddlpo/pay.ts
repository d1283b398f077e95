import { factorise, solve } from '../../numeric/linear.js';
import type { Population } from './population.js';
import { between } from './profiles.js';

/** Φ at evenly spaced knots: the discounted reward still to come, if the arm rests for ever. */
function restingValues(population: Population, arm: number, discount: number): Float64Array {
  const { knots } = population.profiles;
  const system = new Float64Array(knots * knots);
  const values = new Float64Array(knots);
  for (let from = 0; from < knots; from++) {
    system[from * knots + from] = 1;
    population.foresee(arm, from / (knots - 1), 0, (level, chance) => {
      const position = level * (knots - 1);
      const below = Math.min(Math.floor(position), knots - 2);
      system[from * knots + below] -= discount * chance * (below + 1 - position);
      system[from * knots + below + 1] -= discount * chance * (position - below);
      values[from] += chance * population.rewardOf(level);
    });
  }
  factorise(system, knots);
  solve(system, knots, values);
  return values;
}

/**
 * Pays E[r(s′) + γΦ(s′)] − Φ(s) in place of the reward. Whatever Φ is, that leaves every action's
 * advantage as it was. This Φ takes out most of the luck, and the
 * differences between people, which would otherwise drown a call's effect of a few percent.
 */
export function gainOverResting(
  population: Population,
  discount: number,
): (arm: number, level: number, action: number) => number {
  const known = new Map<number, Float64Array>();
  return (arm, level, action) => {
    const resting = known.get(arm) ?? restingValues(population, arm, discount);
    known.set(arm, resting);
    let gain = -between(resting, level);
    population.foresee(arm, level, action, (next, chance) => {
      gain += chance * (population.rewardOf(next) + discount * between(resting, next));
    });
    return gain;
  };
}
