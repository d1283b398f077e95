import { certainly, expectedAt, gains, relax } from '../../bandit/lagrangian.js';
import { knapsack } from '../../bandit/knapsack.js';
import type { MultiArms } from '../../bandit/multi-arms.js';
import { observedSpan, subCohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import type { Practice } from '../../contracts/planner.js';
import type { Random } from '../../numeric/random.js';
import { mean, sum } from '../../numeric/statistics.js';
import { competes, eligibility } from '../../selection/eligibility.js';
import { outlook } from '../lagrangian.js';
import { chooseActions } from './act.js';
import type { Chooser } from './act.js';
import { describe, profilesOf } from './profiles.js';
import type { Skill } from './skill.js';

const MAX_TRAINEES = 2000;
/** Below this share of the exact planner's gain over chance, users are warned. */
const GOOD_ENOUGH = 0.8;

/** The people who are simulated in training: their dynamics under the model, and their states. */
export interface Trainees {
  readonly arms: MultiArms;
  readonly states: Int8Array;
}

/** At most `most` of the positions, at random and in order. */
export function someOf(people: Int32Array, most: number, random: Random): Int32Array {
  if (people.length <= most) return people;
  return random
    .sample(people.length, most)
    .map((place) => people[place])
    .sort();
}

/** A sample of those who are still in the program or, if there are none, of all who ever were. */
export function traineesOf(
  practice: Practice,
  who: 'present' | 'anyone',
  random: Random,
): Trainees {
  const { cohort } = practice;
  const period = (observedSpan(cohort)?.last ?? -1) + 1;
  const standing = eligibility(cohort, period, {});
  const anyone = who === 'anyone' || !standing.some(competes);
  const people = positionsWhere(standing.length, (person) => anyone || competes(standing[person]));
  const few = subCohort(cohort, someOf(people, MAX_TRAINEES, random));
  const { arms, belief } = outlook({ ...practice, cohort: few, period });
  const size = arms.stateCount;
  return {
    arms,
    states: Int8Array.from(few.ids, (_, arm) => random.category(belief, arm * size, size)),
  };
}

/** Training can go wrong without a sign, so one period's choices are scored by the exact values. */
export function shortfallWarnings(
  { arms, states }: Trainees,
  { networks, lens }: Skill,
  chooser: Chooser,
  { costs, discount, budgetShare }: Practice,
): string[] {
  const budget = Math.max(1, budgetShare * states.length);
  const start = certainly(states, arms.stateCount);
  const table = gains(relax(arms, start, { costs, discount, budget }), costs);
  const exact = expectedAt(table, start, arms.stateCount);
  const worthOf = (actions: Uint8Array): number =>
    sum(Array.from(actions, (action, arm) => exact[arm * costs.length + action]));

  const levels = Array.from(states, (state) => state / (arms.stateCount - 1));
  const inputs = describe(profilesOf(arms), [...states.keys()], levels, lens);
  const learned = worthOf(chooseActions(inputs, budget, { networks, chooser, costs }));
  const best = worthOf(knapsack(exact, costs, budget));
  const call = mean(Array.from(states, (_, arm) => exact[arm * costs.length + 1]));
  const chance = call * Math.min(states.length, Math.floor(budget));
  // Where chance is as good as anything, there is no gain to fall short of.
  if (best - chance <= 0.01 * Math.abs(best)) return [];
  const share = (learned - chance) / (best - chance);
  if (share >= GOOD_ENOUGH) return [];
  const percent = Math.max(0, Math.round(100 * share));
  return [
    `Under the model, the trained planner gets about ${percent}% of what the lagrangian planner gains over random calling. Train it for more epochs, or choose lagrangian.`,
  ];
}
