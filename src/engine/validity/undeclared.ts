import type { Cohort } from '../cohort/cohort.js';
import { pickFeature } from '../cohort/people.js';
import type { Feature } from '../cohort/people.js';
import { departs, talliesBy, totalOf } from '../evaluation/call-tallies.js';
import type { Tally } from '../evaluation/call-tallies.js';
import type { Log } from '../evaluation/log.js';
import { levelsOf } from './leaks/levels.js';
import type { Obstacle } from './obstacle.js';

/** The chance of asking about a column that has nothing to do with the calls. */
const FALSE_ALARM = 0.01;

/** Each level is tried, and for a number all the rows below and all those above each cut. */
function foretellsCalls(column: Feature, log: Log, errorRate: number): boolean {
  const { codes, count, values } = levelsOf(pickFeature(column, log.row));
  const tallies = talliesBy(log, (i) => codes[i]);
  const levels = Array.from({ length: count + 1 }, (_, k): Tally => tallies.get(k) ?? [0, 0, 0]);
  const sides = (values ? levels.slice(0, count) : []).flatMap((_, cut, bands) => [
    totalOf(bands.slice(0, cut)),
    totalOf(bands.slice(cut)),
  ]);
  const sets = [...levels, ...sides];
  return sets.some((tally) => departs(tally, errorRate / sets.length, tally[2]));
}

/**
 * A column that tells who was called, beyond all that the estimated propensities know, is either
 * what staff went by or a record of the call. The first must be allowed for and the second must not,
 * and no test can tell them apart. `log` has the rows whose propensity was estimated.
 */
export function undeclaredObstacle({ history }: Cohort, log: Log): Obstacle | undefined {
  const { undeclared = [] } = history;
  const found = undeclared.filter((one) =>
    foretellsCalls(one, log, FALSE_ALARM / undeclared.length),
  );
  if (found.length === 0) return undefined;
  const names = found.map(({ name }) => `"${name}"`).join(', ');
  const [subject, it] = found.length > 1 ? ['columns', 'each'] : ['column', 'it'];
  return {
    kind: 'undeclared-columns',
    reason: `The history's ${subject} ${names} ${found.length > 1 ? 'foretell' : 'foretells'} who was called. Say whether ${it} was known before the call (--covariate) or was filled in after (--after). In the service, give it the role after in the history's mapping, or the role covariate and import the history again.`,
  };
}
