import type { Cohort } from './cohort.js';
import { UNKNOWN } from './history.js';

/**
 * People at points in time, sorted by person and then period. A model that is asked about a moment
 * may use the person's states up to that period and the actions before it, and nothing later.
 */
export interface Moments {
  readonly person: Int32Array;
  readonly period: Int32Array;
}

/** Steps between consecutive observed periods, with a call or with no action. Each starts at a moment. */
export interface Transitions extends Moments {
  /** The history row at which each starts. */
  readonly row: Int32Array;
  readonly from: Int8Array;
  readonly action: Int8Array;
  readonly to: Int8Array;
}

export function everyoneAt(cohort: Cohort, period: number): Moments {
  const person = new Int32Array(cohort.ids.length).map((_, position) => position);
  return { person, period: new Int32Array(person.length).fill(period) };
}

/** Missing is not disengaged: a period with no observation starts and ends no transition. */
export function transitionsOf({ history, ids }: Cohort): Transitions {
  const { start, period, state, action } = history;
  const rows = new Int32Array(period.length);
  const people = new Int32Array(period.length);
  let count = 0;
  for (let person = 0; person < ids.length; person++) {
    for (let row = start[person]; row < start[person + 1] - 1; row++) {
      const observed = state[row] !== UNKNOWN && state[row + 1] !== UNKNOWN;
      const consecutive = period[row + 1] === period[row] + 1;
      if (observed && consecutive && (action[row] === 0 || action[row] === 1)) {
        people[count] = person;
        rows[count++] = row;
      }
    }
  }
  const transitions = {
    person: people.slice(0, count),
    row: rows.slice(0, count),
    period: new Int32Array(count),
    from: new Int8Array(count),
    action: new Int8Array(count),
    to: new Int8Array(count),
  };
  for (let i = 0; i < count; i++) {
    transitions.period[i] = period[rows[i]];
    transitions.from[i] = state[rows[i]];
    transitions.action[i] = action[rows[i]];
    transitions.to[i] = state[rows[i] + 1];
  }
  return transitions;
}

/** Person i has the moments from `start[i]` up to `start[i + 1]`. */
export function startsByPerson(moments: Moments, peopleCount: number): Int32Array {
  const start = new Int32Array(peopleCount + 1);
  for (const person of moments.person) start[person + 1]++;
  for (let person = 0; person < peopleCount; person++) start[person + 1] += start[person];
  return start;
}

/** The positions of each period's moments, earliest period first. */
export function groupByPeriod(moments: Moments): Int32Array[] {
  const groups = new Map<number, number[]>();
  moments.period.forEach((period, position) => {
    const group = groups.get(period);
    if (group) group.push(position);
    else groups.set(period, [position]);
  });
  return [...groups].sort(([a], [b]) => a - b).map(([, group]) => Int32Array.from(group));
}

export function pickTransitions(transitions: Transitions, chosen: Int32Array): Transitions {
  const small = (column: Int8Array): Int8Array =>
    new Int8Array(chosen.length).map((_, i) => column[chosen[i]]);
  return {
    person: chosen.map((i) => transitions.person[i]),
    period: chosen.map((i) => transitions.period[i]),
    row: chosen.map((i) => transitions.row[i]),
    from: small(transitions.from),
    action: small(transitions.action),
    to: small(transitions.to),
  };
}
