import { CALLS_ONLY } from '../../contracts/planner.js';
import { uncertainDomain } from './uncertain.js';
import type { Interval } from './uncertain.js';

/** For the types U, V and W: the chance that a call keeps an engaged person engaged. */
const KEPT: readonly Interval[] = [
  [0, 1],
  [0.05, 0.9],
  [0.1, 0.95],
];

/** Killian, Xu, Biswas and Tambe, "Restless and Uncertain" (2022), section 5.1. */
export const synthetic = uncertainDomain({
  name: 'synthetic',
  description:
    'Made-up people of three types, who stay engaged only if called, and whose order of merit is uncertain.',
  costs: CALLS_ONLY,
  people: 21,
  budget: 7,
  discount: 0.9,
  stateCount: 2,
  intervals: (arm) => [KEPT[arm % KEPT.length]],
  chances: ([kept]) =>
    [
      [0.5, 0.5],
      [1, 0],
      [0.5, 0.5],
      [1 - kept, kept],
    ].flat(),
});
