import { portion } from '../../contracts/learner.js';
import type { OnProgress } from '../../contracts/learner.js';
import { highest } from '../../cooperative/advice.js';
import type { Advised } from '../../cooperative/advice.js';
import { batchSteps } from '../../cooperative/agent-network.js';
import type { Course } from '../../cooperative/course.js';
import { play } from '../../cooperative/environment.js';
import { learnByActors } from '../../cooperative/ma-tlac.js';
import { learnByTables } from '../../cooperative/ma-tlql.js';
import { addScaled } from '../../numeric/linear.js';
import { Random } from '../../numeric/random.js';
import { effortFor } from './sites.js';

export const LEARNERS_OF_ADVICE = ['ma-tlql', 'ma-tlac'] as const;

const TABLE_STEPS = 4000;
const ACTOR_UPDATES = 400;
const EPISODE_LENGTH = 12;
const TRIAL_EPISODES = 10;
/** A reward already holds all that a call will bring, so the backup is only for whom it leaves to call. */
const BACKUP_DISCOUNT = 0.5;

/** For each method in turn, the advisor that each site comes to trust. Ties go to the first. */
export async function learnPicks<State>(
  sites: Advised<State>,
  agents: number,
  { seed, onProgress }: { seed: number; onProgress?: OnProgress },
): Promise<number[][]> {
  const courseFor = (turn: number, steps: number): Course => {
    const stage = LEARNERS_OF_ADVICE[turn];
    const report = portion(onProgress, turn / 2, (turn + 1) / 2);
    return {
      agents,
      steps: Math.ceil(effortFor(agents) * steps),
      episodeLength: EPISODE_LENGTH,
      discount: BACKUP_DISCOUNT,
      random: new Random(seed, stage),
      onProgress: (done) => {
        report({ stage, done });
      },
    };
  };
  const counsels = [
    learnByTables(sites, courseFor(0, TABLE_STEPS)),
    await learnByActors(sites, courseFor(1, ACTOR_UPDATES * batchSteps(agents))),
  ];
  // Of advisors who agree, chance alone decides which is trusted most, so the first speaks for them.
  const random = new Random(seed, 'picks');
  const advice = sites.advise(sites.start(random), random);
  return counsels.map(({ trust }) =>
    trust.map((row, site) => advice[site].indexOf(advice[site][highest(row)])),
  );
}

/** Each site's mean reward if it always follows one advisor. Every advisor meets the same luck. */
export function rewardsUnder<State>(
  sites: Advised<State>,
  agents: number,
  advisor: number,
  seed: number,
): Float64Array {
  const random = new Random(seed, 'trial');
  const follow = (_: unknown, state: State): number[] =>
    sites.advise(state, random).map((advice) => advice[advisor]);
  const mean = new Float64Array(agents);
  for (let episode = 0; episode < TRIAL_EPISODES; episode++) {
    for (const { rewards } of play(sites, follow, EPISODE_LENGTH, random)) {
      addScaled(mean, 1 / (TRIAL_EPISODES * EPISODE_LENGTH), rewards);
    }
  }
  return mean;
}
