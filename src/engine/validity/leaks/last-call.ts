import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { mean } from '../../numeric/statistics.js';
import { shownPositive } from './probe.js';
import type { Probe } from './probe.js';

/** The share of a person's level that must share their last call, and its lead over earlier calls. */
const NEARLY_ALL = 0.8;
const MARGIN = 0.5;

/**
 * People who share a feature that staff went by are called together all along, as on a rota. Those
 * who share a time since their last call were called together then, and only then.
 */
export function lastCallProbe({ history, ids }: Cohort, calls: Float64Array): Probe {
  const { start, period } = history;
  const places = new Map([...new Set(period)].map((at, place) => [at, place]));
  const placeOf = period.map((at) => places.get(at) ?? 0);
  const repeated = ids
    .map((_, person) => {
      const isCall = (k: number): boolean => calls[start[person] + k] === 1;
      const own = positionsWhere(start[person + 1] - start[person], isCall);
      return { person, rows: own.map((k) => start[person] + k) };
    })
    .filter(({ rows }) => rows.length > 1);

  return {
    knowledge: 'calls',
    finds({ codes, count }, errorRate) {
      // Shape [level][period].
      const [present, called] = [0, 1].map(() => new Float64Array((count + 1) * places.size));
      const cellOf = (person: number, row: number): number =>
        codes[person] * places.size + placeOf[row];
      for (let person = 0; person < ids.length; person++) {
        for (let row = start[person]; row < start[person + 1]; row++) {
          if (Number.isNaN(calls[row])) continue;
          present[cellOf(person, row)]++;
          called[cellOf(person, row)] += calls[row];
        }
      }
      // For each of a person's calls, the share of the others of their level who had one too.
      const shares = repeated.map(({ person, rows }) =>
        Array.from(rows, (row) => {
          const cell = cellOf(person, row);
          return (called[cell] - 1) / (present[cell] - 1) || 0;
        }),
      );
      const last = Float64Array.from(shares, (own) => own[own.length - 1]);
      const leads = last.map((share, k) => share - mean(shares[k].slice(0, -1)));
      return mean(last) >= NEARLY_ALL && mean(leads) >= MARGIN && shownPositive(leads, errorRate);
    },
  };
}
