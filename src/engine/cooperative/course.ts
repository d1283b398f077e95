import type { Random } from '../numeric/random.js';
import { play } from './environment.js';
import type { Environment, Experience, JointPolicy } from './environment.js';

/** How a method learns in a simulation. */
export interface Course {
  readonly agents: number;
  readonly steps: number;
  /** An episode that has not ended by then is started afresh. */
  readonly episodeLength: number;
  readonly discount: number;
  readonly random: Random;
  /** Told the share of the steps that is done. */
  readonly onProgress?: (done: number) => void;
}

const REPORT_EVERY = 50;

/** Episode after episode. The policy is told what share of the course is done, to set its schedule. */
export function* practise<State>(
  environment: Environment<State>,
  policyAt: (done: number) => JointPolicy<State>,
  { steps, episodeLength, random, onProgress }: Course,
): Generator<[step: number, experience: Experience]> {
  let step = 0;
  const policy: JointPolicy<State> = (outlook, state) => policyAt(step / steps)(outlook, state);
  while (step < steps) {
    const length = Math.min(episodeLength, steps - step);
    for (const { before, actions, rewards, after, ended } of play(
      environment,
      policy,
      length,
      random,
    )) {
      if (step % REPORT_EVERY === 0) onProgress?.(step / steps);
      yield [step++, { before, actions, rewards, after, ended }];
    }
  }
}
