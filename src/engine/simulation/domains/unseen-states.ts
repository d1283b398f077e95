import { asMultiArms } from '../../bandit/multi-arms.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import type { Domain } from '../domain.js';
import { helpfulArms } from '../random-arms.js';

/** The partially observable domain of Wang's dissertation, section 3.7. */
export const unseenStates: Domain = {
  name: 'unseen-states',
  description:
    'Made-up people who all gain from a call, and whose state is seen only when they are called.',
  costs: CALLS_ONLY,
  people: 100,
  budget: 20,
  discount: 0.99,
  seenOnContact: true,
  world: (people, random) => ({
    truth: asMultiArms(helpfulArms(people, 2, random)),
    states: new Int8Array(people).map(() => random.integer(2)),
  }),
};
