import { CALLS_ONLY } from '../../src/engine/contracts/planner.js';
import type { Policy } from '../../src/engine/contracts/planner.js';
import { Random } from '../../src/engine/numeric/random.js';
import { prefermab } from '../../src/engine/planners/prefermab.js';
import type { Domain } from '../../src/engine/simulation/domain.js';
import { armman } from '../../src/engine/simulation/domains/armman.js';
import { sis } from '../../src/engine/simulation/domains/sis.js';
import { uncertainDomain } from '../../src/engine/simulation/domains/uncertain.js';
import { trainOn } from './arena.js';

const PRETRAINING_ARMS = 200;

/** PreFeRMAB's synthetic domain (section 4.1). Each parameter is a chance of state 0 next. */
const synthetic = uncertainDomain({
  name: 'synthetic',
  description: 'Made-up people whom a call helps only while they are engaged.',
  costs: CALLS_ONLY,
  people: 96,
  budget: 32,
  discount: 0.9,
  stateCount: 2,
  intervals: () => [
    [0.4, 0.6],
    [0.8, 1],
    [0.4, 0.6],
    [0, 1],
  ],
  chances: (lapses) => lapses.flatMap((lapse) => [lapse, 1 - lapse]),
});

export const DOMAINS = [synthetic, armman, sis];

export function pretrain(domain: Domain, seed: number): Promise<Policy> {
  const world = domain.world(PRETRAINING_ARMS, new Random(seed, 'pretraining'));
  return trainOn(prefermab, world, domain, { seed });
}
