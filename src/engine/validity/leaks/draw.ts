import type { Cohort } from '../../cohort/cohort.js';
import { ownersOf } from '../../cohort/history.js';
import { departs, talliesBy } from '../../evaluation/call-tallies.js';
import type { Tally } from '../../evaluation/call-tallies.js';
import { totalsBy } from './levels.js';
import type { Probe } from './probe.js';

/**
 * Where the draw is logged, a − e has mean 0 among any people who could be named beforehand. This
 * tries each level of a feature, and for a number all those below and all those above each cut.
 */
export function drawProbe(cohort: Cohort): Probe {
  const owner = ownersOf(cohort.history);
  const byPerson = talliesBy(cohort.history, (row) => owner[row]);
  const columns = [0, 1, 2].map((k) =>
    Float64Array.from(cohort.ids, (_, person) => byPerson.get(person)?.[k] ?? 0),
  );
  return {
    knowledge: 'draw',
    finds({ codes, count, values }, errorRate) {
      const totals = columns.map((column) => totalsBy(codes, count + 1, column));
      const between = (from: number, to: number): Tally =>
        totals.map((one) => one.subarray(from, to).reduce((a, b) => a + b, 0)) as Tally;
      const sets = Array.from({ length: count + 1 }, (_, level) => [
        between(level, level + 1),
        ...(values || level === count ? [between(0, level), between(level, count)] : []),
      ]).flat();
      return sets.some((tally) => departs(tally, errorRate / sets.length));
    },
  };
}
