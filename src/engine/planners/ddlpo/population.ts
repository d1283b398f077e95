import { multiRowOffset } from '../../bandit/multi-arms.js';
import type { MultiArms } from '../../bandit/multi-arms.js';
import type { Costs } from '../../contracts/planner.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { between, describe, profileCount, profilesOf } from './profiles.js';
import type { Lens, Profiles } from './profiles.js';
import type { Team } from './rollout.js';

export const TEAMS = 8;
export const CAPACITY = 32;
const LEAST_SHARE = 0.005;

/** A grid over the standard normal distribution. */
const LUCKS = Array.from({ length: 17 }, (_, k) => 0.4 * (k - 8));
const DENSITIES = LUCKS.map((luck) => Math.exp(-(luck ** 2) / 2));
const TOTAL_DENSITY = sum(DENSITIES);

type Visit = (level: number, chance: number) => void;

/** Simulated arms to practise on. */
export interface Population {
  readonly profiles: Profiles;
  /** Where each is now. */
  readonly levels: ArrayLike<number>;
  rewardOf(level: number): number;
  anyLevel(random: Random): number;
  /** Visits the levels that may come next. */
  foresee(arm: number, level: number, action: number, visit: Visit): void;
  move(
    arm: number,
    level: number,
    action: number,
    random: Random,
  ): { level: number; reward: number };
}

/** Arms that move among states. They are paid the next state's expected reward, which has no noise. */
export function discretePopulation(arms: MultiArms, states: ArrayLike<number>): Population {
  const top = arms.stateCount - 1;
  const profiles = profilesOf(arms);
  return {
    profiles,
    levels: Float64Array.from(states, (state) => state / top),
    rewardOf: (level) => level,
    anyLevel: (random) => random.integer(top + 1) / top,
    foresee(arm, level, action, visit) {
      const row = multiRowOffset(arms, arm, action, Math.round(level * top));
      for (let to = 0; to <= top; to++) visit(to / top, arms.chances[row + to]);
    },
    move(arm, level, action, random) {
      const row = multiRowOffset(arms, arm, action, Math.round(level * top));
      const next = random.category(arms.chances, row, top + 1);
      return { level: next / top, reward: profiles.means[row / (top + 1)] };
    },
  };
}

/** Arms whose next level is normal, and then held between 0 and 1. */
export function continuousPopulation(
  profiles: Profiles,
  levels: ArrayLike<number>,
  rewardOf: (level: number) => number,
): Population {
  const { knots, actionCount, means, spreads } = profiles;
  const after = (arm: number, from: number, action: number): ((luck: number) => number) => {
    const start = (arm * actionCount + action) * knots;
    const [centre, spread] = [means, spreads].map((table) => between(table, from, start, knots));
    return (luck) => Math.min(1, Math.max(0, centre + spread * luck));
  };
  return {
    profiles,
    levels,
    rewardOf,
    anyLevel: (random) => random.uniform(),
    foresee(arm, from, action, visit) {
      const levelAt = after(arm, from, action);
      LUCKS.forEach((luck, k) => {
        visit(levelAt(luck), DENSITIES[k] / TOTAL_DENSITY);
      });
    },
    move(arm, from, action, random) {
      const level = after(arm, from, action)(random.normal());
      return { level, reward: rewardOf(level) };
    },
  };
}

export interface Muster {
  readonly lens: Lens;
  readonly costs: Costs;
  /** The budget for each place in a team, taken or not. */
  readonly budgetShare: number;
  /** The chance that a place is taken. */
  readonly optIn: number;
  readonly random: Random;
  /** What an arm is paid for an action, if not its reward. */
  readonly pay?: (arm: number, level: number, action: number) => number;
  /** Told of each level that an arm reaches, and its reward. */
  readonly witness?: (moved: { level: number; reward: number }) => void;
}

/** Half of the teams have another budget, as who is eligible changes from one list to the next. */
function shareFor(team: number, { budgetShare, costs, random }: Muster): number {
  const own = Math.max(budgetShare, LEAST_SHARE);
  const most = Math.max(1.5 * own, 0.5 * Math.max(...costs));
  return team % 2 === 0 ? own : Math.exp(random.between(Math.log(own / 2), Math.log(most)));
}

/**
 * Teams drawn at random. An empty place earns and spends nothing, so it is left out, and its budget
 * goes to the others. Some arms start anywhere, so that every level is practised.
 */
export function drawTeams(population: Population, muster: Muster): Team[] {
  const { profiles } = population;
  const { lens, optIn, random, pay, witness } = muster;
  return Array.from({ length: TEAMS }, (_, team) => {
    const places = Array.from({ length: CAPACITY }, () => random.integer(profileCount(profiles)));
    const arms = places.filter((__, place) => place === 0 || random.chance(optIn));
    const scattered = random.uniform();
    const levels = arms.map((arm) =>
      random.chance(scattered) ? population.anyLevel(random) : population.levels[arm],
    );
    return {
      size: arms.length,
      budget: CAPACITY * shareFor(team, muster),
      observe: () => describe(profiles, arms, levels, lens),
      step: (actions) =>
        arms.map((arm, i) => {
          const moved = population.move(arm, levels[i], actions[i], random);
          witness?.(moved);
          const paid = pay ? pay(arm, levels[i], actions[i]) : moved.reward;
          levels[i] = moved.level;
          return paid;
        }),
    };
  });
}
