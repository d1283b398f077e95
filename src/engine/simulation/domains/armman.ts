import { CALLS_ONLY } from '../../contracts/planner.js';
import { partOf, uncertainDomain } from './uncertain.js';
import type { Interval } from './uncertain.js';

const ANY: Interval = [0, 1];
const MIDDLING: Interval = [0.35, 0.85];

/** The types differ only in how a persuadable person falls if left, and rises if called. */
const typeOf = (falls: Interval, rises: Interval): readonly Interval[] => [
  ANY,
  ANY,
  falls,
  rises,
  MIDDLING,
  MIDDLING,
];

const A = typeOf([0.5, 1], [0.5, 1]);
const B = typeOf(MIDDLING, [0.15, 0.65]);
const C = typeOf(MIDDLING, [0, 0.5]);
const TYPES = [A, B, C, C, C];

/**
 * "Restless and Uncertain", appendix C.1, with the states in the opposite order: lost cause,
 * persuadable, self-motivated.
 */
export const armman = uncertainDomain({
  name: 'armman',
  description:
    'Made-up mothers in three levels of engagement, after published summaries of a maternal health program.',
  costs: CALLS_ONLY,
  people: 25,
  budget: 7,
  discount: 0.9,
  stateCount: 3,
  intervals: (arm, random) => TYPES[arm % TYPES.length].map((whole) => partOf(whole, random)),
  chances: ([stays, staysIfCalled, falls, rises, staysLost, staysLostIfCalled]) =>
    [
      [staysLost, 1 - staysLost, 0],
      [falls, 1 - falls, 0],
      [0, 1 - stays, stays],
      [staysLostIfCalled, 1 - staysLostIfCalled, 0],
      [0, 1 - rises, rises],
      [0, 1 - staysIfCalled, staysIfCalled],
    ].flat(),
});
