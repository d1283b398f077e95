import { buildCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { blankRows, firstRows, UNKNOWN } from '../cohort/history.js';
import { Random } from '../numeric/random.js';
import { mean } from '../numeric/statistics.js';
import type { Selection } from '../selection/selector.js';
import { nextState } from './made-up-program.js';
import type { MadeUpProgram } from './made-up-program.js';

type List = Pick<Selection, 'listed' | 'propensity'>;

/** Makes the list for a period from what is known before it. */
export type Policy = (cohort: Cohort, period: number) => List | Promise<List>;

export interface Simulation {
  /** The program afterwards, with the listings, propensities and new states in its history. */
  readonly program: MadeUpProgram;
  /** Mean reward in each simulated period. */
  readonly engagement: readonly number[];
}

/** Records a list as the action of `period`'s rows, and `states` as the next period's. */
function record(cohort: Cohort, period: number, list: List, states: Int8Array): Cohort {
  const { history, ids } = cohort;
  const rows = blankRows(history.period.length + 2 * ids.length);
  const listed = new Set(list.listed);
  let count = 0;
  const add = (person: number, at: number, state: number): number => {
    rows.person[count] = person;
    rows.period[count] = at;
    rows.state[count] = state;
    return count++;
  };

  for (let person = 0; person < ids.length; person++) {
    let state = UNKNOWN;
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      if (history.period[row] === period) {
        state = history.state[row];
        continue;
      }
      const kept = add(person, history.period[row], history.state[row]);
      rows.action[kept] = history.action[row];
      rows.propensity[kept] = history.propensity[row];
      rows.reached[kept] = history.reached[row];
    }
    const decided = add(person, period, state);
    rows.action[decided] = listed.has(person) ? 1 : 0;
    rows.propensity[decided] = list.propensity[person];
    add(person, period + 1, states[person]);
  }
  return buildCohort(cohort, firstRows(rows, count), cohort);
}

/**
 * Runs a policy on a made-up program. Each person's luck depends on the seed and the period alone,
 * so two policies run with one seed differ only through whom they call.
 */
export async function simulate(
  start: MadeUpProgram,
  policy: Policy,
  { periods, seed }: { periods: number; seed: number },
): Promise<Simulation> {
  const { truth } = start;
  let { cohort, states, period } = start;
  const engagement: number[] = [];
  for (; engagement.length < periods; period++) {
    const list = await policy(cohort, period + 1);
    const listed = new Set(list.listed);
    const random = new Random(seed, 'simulation', period);
    states = states.map((from, person) =>
      nextState(truth, person, +listed.has(person), from, random),
    );
    cohort = record(cohort, period, list, states);
    engagement.push(mean(states) / (truth.stateCount - 1));
  }
  return { program: { cohort, truth, states, period }, engagement };
}
