import { emptyMultiArms, multiRowOffset } from '../../src/engine/bandit/multi-arms.js';
import { plannerNamed } from '../../src/engine/catalogue.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { Random } from '../../src/engine/numeric/random.js';
import { select } from '../../src/engine/selection/selector.js';
import type { Domain, World } from '../../src/engine/simulation/domain.js';
import { advance } from '../../src/engine/simulation/episode.js';
import type { Episode } from '../../src/engine/simulation/episode.js';
import { cohortOfWorld, knownModel } from '../../src/engine/simulation/known-model.js';

export const EPISODE_LENGTH = 20;
/** No learner counts an action beyond a call, so the jump back to the start teaches them nothing. */
const RESET = 2;

export interface Entrant {
  readonly planner: string;
  readonly options?: Record<string, unknown>;
}

function reset(episode: Episode, { states }: World, seed: number): Episode {
  const back = emptyMultiArms(states.length, 2, RESET + 1);
  states.forEach((start, arm) => {
    for (const from of [0, 1]) back.chances[multiRowOffset(back, arm, RESET, from) + start] = 1;
  });
  const actions = states.map(() => RESET);
  return { ...advance({ ...episode, truth: back }, { actions }, seed), truth: episode.truth };
}

/**
 * Each episode's discounted reward, for a planner that starts with no history. A step counts the
 * chance of being engaged next, which has the mean of the outcome and less noise.
 */
export function episodeRewards(
  domain: Domain,
  entrant: Entrant,
  episodes: number,
  seed: number,
): number[] {
  const { people, budget, costs, discount } = domain;
  const world = domain.world(people, new Random(domain.name, seed));
  const planner = plannerNamed(entrant.planner);
  const options = resolveOptions(planner, entrant.options);
  const model = planner.needs.length > 0 ? knownModel(world) : undefined;
  const fixed = { options, model, budget, costs, discount, seed, standing: new Uint8Array(people) };
  let episode: Episode = { ...world, cohort: cohortOfWorld(world), period: 0 };

  return Array.from({ length: episodes }, () => {
    let reward = 0;
    for (let step = 0; step < EPISODE_LENGTH; step++) {
      const situation = { ...fixed, cohort: episode.cohort, period: episode.period + 1 };
      const { listed } = select({ ...situation, ...planner.value(situation), explore: 0 });
      const actions = new Uint8Array(people);
      for (const person of listed) actions[person] = 1;
      episode.states.forEach((from, arm) => {
        const row = multiRowOffset(world.truth, arm, actions[arm], from);
        reward += discount ** (step + 1) * world.truth.chances[row + 1];
      });
      episode = advance(episode, { actions }, seed);
    }
    episode = reset(episode, world, seed);
    return reward;
  });
}
