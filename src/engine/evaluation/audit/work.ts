import type { Cohort } from '../../cohort/cohort.js';
import { UNKNOWN } from '../../cohort/history.js';
import { NOT_RECORDED } from '../groups.js';
import type { Headcount, Work } from './operations.js';
import { coversRow, lastPeriodOf } from './range.js';
import type { Range } from './range.js';

/** What is known of one listing beyond its row of history. */
export interface Handling {
  readonly caller: string;
  readonly attempts: number;
  readonly withdrawn: boolean;
}

export interface Staffing {
  readonly siteOf: (person: number) => string;
  /** `period` is the list's. A call with no handling counts as one attempt. */
  readonly handlingOf?: (person: number, period: number) => Handling | undefined;
}

/** The range's listings, one by one. Everyone in the cohort must have been enrolled in the range. */
export function workOf(
  cohort: Cohort,
  range: Range,
  { siteOf, handlingOf }: Staffing,
): { work: Work[]; people: Headcount } {
  const { history, ids } = cohort;
  const work: Work[] = [];
  const people = { enrolled: ids.length, listed: 0, reached: 0, completed: 0 };
  for (let person = 0; person < ids.length; person++) {
    const before = work.length;
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      if (history.action[row] <= 0 || !coversRow(range, history.period[row])) continue;
      const period = history.period[row] + 1;
      const reached = +(history.reached[row] !== 0);
      const handling = handlingOf?.(person, period);
      const attempts = Math.max(reached, handling?.attempts ?? 1);
      work.push({
        period,
        site: siteOf(person),
        caller: handling?.caller ?? NOT_RECORDED,
        listed: 1,
        withdrawn: +(attempts === 0 && handling?.withdrawn === true),
        attempted: +(attempts > 0),
        attempts,
        reached,
        presumed: +(history.reached[row] === UNKNOWN),
      });
    }
    const last = lastPeriodOf(cohort, person);
    const status = cohort.status?.[person] ?? 'active';
    const finished = last === Infinity ? status === 'completed' : last < range.end;
    people.listed += +(work.length > before);
    people.reached += +work.slice(before).some(({ reached }) => reached === 1);
    people.completed += +(finished && (status === 'active' || status === 'completed'));
  }
  return { work, people };
}
