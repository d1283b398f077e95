import { LONGEST_WAIT } from '../../bandit/belief-chain.js';
import { observedSpan } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { blankRows, UNKNOWN } from '../../cohort/history.js';
import type { History } from '../../cohort/history.js';
import { BeliefTree } from './belief-tree.js';

/** Visits each period that follows a sighting closely enough to depend on it, and the sighting's own. */
function eachPeriod(
  cohort: Cohort,
  through: number,
  visit: (person: number, period: number, row: number) => void,
): void {
  const { history, ids, ends } = cohort;
  const last = Math.min(through, observedSpan(cohort)?.last ?? -Infinity);
  for (let person = 0; person < ids.length; person++) {
    const end = history.start[person + 1];
    const leaves = (ends?.[person] ?? NaN) < last ? (ends?.[person] ?? last) : last;
    for (let row = history.start[person]; row < end && history.period[row] <= through;) {
      const seen = history.period[row];
      if (history.state[row++] === UNKNOWN) continue;
      visit(person, seen, row - 1);
      for (let period = seen + 1; period <= Math.min(leaves, seen + LONGEST_WAIT); period++) {
        const recorded = row < end && history.period[row] === period;
        if (recorded && history.state[row] !== UNKNOWN) break;
        visit(person, period, recorded ? row++ : -1);
      }
    }
  }
}

/**
 * The cohort with a row for every period from each person's first sighting on. Such programs seldom
 * record the periods without a call, so whatever is not a call is taken as none.
 */
export function everyPeriod(cohort: Cohort, through = Infinity): Cohort {
  const { history } = cohort;
  const start = new Int32Array(cohort.ids.length + 1);
  eachPeriod(cohort, through, (person) => start[person + 1]++);
  for (let person = 1; person < start.length; person++) start[person] += start[person - 1];

  const { period, state, action, propensity, reached } = blankRows(start[cohort.ids.length]);
  let count = 0;
  eachPeriod(cohort, through, (_, when, row) => {
    period[count] = when;
    action[count] = +(row >= 0 && history.action[row] === 1);
    if (row >= 0) state[count] = history.state[row];
    if (row >= 0) propensity[count] = history.propensity[row];
    count++;
  });
  return { ...cohort, history: { start, period, state, action, propensity, reached } };
}

/** What was believed at each row of a history, and what was then found. */
export interface Contacts {
  readonly tree: BeliefTree;
  /** By row: the node of the belief before that period's state could be seen; −1 where a run of rows starts. */
  readonly before: Int32Array;
  /** By row, or UNKNOWN. */
  readonly found: Int8Array;
  /** Where each person's rows start. */
  readonly start: Int32Array;
  /** By arm: the first state seen, from −1 to 1. An arm that was never seen has none. */
  readonly openings: readonly (number | undefined)[];
}

/** The history is one from `everyPeriod`. By default each person is an arm. */
export function contactsOf(
  { start, period, state, action }: Pick<History, 'start' | 'period' | 'state' | 'action'>,
  stateCount: number,
  armOf = (person: number): number => person,
): Contacts {
  const tree = new BeliefTree(stateCount);
  const before = new Int32Array(period.length).fill(-1);
  const openings: number[] = [];
  for (let person = 0; person < start.length - 1; person++) {
    if (start[person] === start[person + 1]) continue;
    openings[armOf(person)] = (2 * state[start[person]]) / (stateCount - 1) - 1;
    for (let row = start[person]; row < start[person + 1] - 1; row++) {
      if (period[row + 1] !== period[row] + 1) continue;
      const known = state[row] === UNKNOWN ? before[row] : tree.seen(armOf(person), state[row]);
      before[row + 1] = tree.after(known, action[row]);
    }
  }
  return { tree, before, found: state, start, openings };
}

/** How many periods each gap between two sightings lasted. */
export function gapLengths({ before, found }: Contacts): number[] {
  const lengths: number[] = [];
  let seen = 0;
  found.forEach((state, row) => {
    if (state === UNKNOWN) return;
    if (before[row] >= 0) lengths.push(row - seen);
    seen = row;
  });
  return lengths;
}
