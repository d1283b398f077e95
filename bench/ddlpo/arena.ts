import { knapsack } from '../../src/engine/bandit/knapsack.js';
import { lagrangianActions } from '../../src/engine/bandit/lagrangian.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import type { Costs, Planner, Policy } from '../../src/engine/contracts/planner.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean } from '../../src/engine/numeric/statistics.js';
import { chooseActions } from '../../src/engine/planners/ddlpo/act.js';
import type { Chooser } from '../../src/engine/planners/ddlpo/act.js';
import { PPO_OPTIONS } from '../../src/engine/planners/ddlpo/options.js';
import { describe, profilesOf } from '../../src/engine/planners/ddlpo/profiles.js';
import { skillFromPolicy } from '../../src/engine/planners/ddlpo/skill.js';
import type { Domain, World } from '../../src/engine/simulation/domain.js';
import { nextStates } from '../../src/engine/simulation/episode.js';
import { cohortOfWorld, knownModel } from '../../src/engine/simulation/known-model.js';

export const SEEDS = [1, 2, 3, 4, 5];
export const PERIODS = 10;
export const TARGET = 0.9;
export const USUAL = PPO_OPTIONS.chooseBy.default;

type Act = (states: Int8Array, random: Random) => ArrayLike<number>;
/** A way of choosing actions, for any world of a domain. */
export type Player = (world: World, domain: Domain) => Act;

/** Gives people random actions, in random order, while the budget lasts. */
export function spendAtRandom(
  count: number,
  costs: Costs,
  budget: number,
  random: Random,
): Uint8Array {
  const actions = new Uint8Array(count);
  let left = budget;
  for (const arm of random.sample(count)) {
    const action = 1 + random.integer(costs.length - 1);
    if (costs[action] > left) continue;
    actions[arm] = action;
    left -= costs[action];
  }
  return actions;
}

export const atRandom: Player =
  (_, { costs, budget }) =>
  (states, random) =>
    spendAtRandom(states.length, costs, budget, random);

export const exact: Player = (world, domain) => (states) =>
  lagrangianActions(world.truth, states, domain);

/** Looks one period ahead. The networks are shown what it sees, so it is the baseline to beat. */
export const myopic: Player = ({ truth }, { costs, budget }) => {
  const { means, knots } = profilesOf(truth);
  return (states) => {
    const next = new Float64Array(states.length * costs.length).map(
      (_, slot) => means[slot * knots + states[Math.floor(slot / costs.length)]],
    );
    return knapsack(next, costs, budget);
  };
};

export function following(policy: Policy, chooser: Chooser = USUAL): Player {
  const { networks, lens } = skillFromPolicy(policy);
  return ({ truth }, { costs, budget }) => {
    const profiles = profilesOf(truth);
    return (states) => {
      const levels = Array.from(states, (state) => state / (truth.stateCount - 1));
      const inputs = describe(profiles, [...states.keys()], levels, lens);
      return chooseActions(inputs, budget, { networks, chooser, costs });
    };
  };
}

/** A person's expected reward over the periods, with one run in each world. Players share their luck. */
export function rewardOf(player: Player, domain: Domain, worlds: readonly World[]): number {
  const totals = worlds.map((world, run) => {
    const act = player(world, domain);
    const { means, knots, actionCount } = profilesOf(world.truth);
    const [luck, own] = [new Random('luck', run), new Random('player', run)];
    let { states } = world;
    let total = 0;
    for (let period = 0; period < PERIODS; period++) {
      const actions = act(states, own);
      total += mean(
        Array.from(
          states,
          (state, arm) => means[(arm * actionCount + actions[arm]) * knots + state],
        ),
      );
      states = nextStates(world.truth, states, actions, luck);
    }
    return total;
  });
  return mean(totals);
}

/** The same people, each time from other states. */
export function restarts(world: World, runs: number, random: Random): World[] {
  return Array.from({ length: runs }, () => ({
    ...world,
    states: world.states.map(() => random.integer(world.truth.stateCount)),
  }));
}

export function shareOfLift(reward: number, chance: number, best: number): number {
  return (reward - chance) / (best - chance);
}

/** Trains a catalogue planner on a world whose truth it is told. */
export async function trainOn(
  planner: Planner,
  world: World,
  { costs, budget, people, discount }: Domain,
  {
    seed,
    previous,
    ...given
  }: { seed: number; previous?: Policy; epochs?: number; fineTuning?: number },
): Promise<Policy> {
  const told = { cohort: cohortOfWorld(world), model: knownModel(world), previous };
  const goal = { costs, discount, budgetShare: budget / people };
  const practised = await planner.train?.({
    ...told,
    ...goal,
    seed,
    options: resolveOptions(planner, given),
  });
  if (!practised) throw new Error(`${planner.name} is not trained.`);
  return practised.policy;
}
