import { asMultiArms } from '../bandit/multi-arms.js';
import type { Cohort } from '../cohort/cohort.js';
import { mean } from '../numeric/statistics.js';
import type { Selection } from '../selection/selector.js';
import { advance } from './episode.js';
import type { Episode } from './episode.js';
import type { MadeUpProgram } from './made-up-program.js';

type List = Pick<Selection, 'listed' | 'propensity'>;

/** Makes the list for a period from what is known before it. */
export type Policy = (cohort: Cohort, period: number) => List | Promise<List>;

export interface Simulation {
  /** The program afterwards, with the listings, propensities and new states in its history. */
  readonly program: MadeUpProgram;
  /** Mean reward in each simulated period. */
  readonly engagement: readonly number[];
}

/** Runs a policy on a made-up program. Policies that are run with one seed share their luck. */
export async function simulate(
  start: MadeUpProgram,
  policy: Policy,
  { periods, seed }: { periods: number; seed: number },
): Promise<Simulation> {
  const { truth } = start;
  let episode: Episode = { ...start, truth: asMultiArms(truth) };
  const engagement: number[] = [];
  while (engagement.length < periods) {
    const { listed, propensity } = await policy(episode.cohort, episode.period + 1);
    const actions = new Uint8Array(episode.states.length);
    for (const person of listed) actions[person] = 1;
    episode = advance(episode, { actions, propensity }, seed);
    engagement.push(mean(episode.states) / (truth.stateCount - 1));
  }
  return { program: { ...episode, truth }, engagement };
}
