import type { Cohort } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import { tenureAt } from '../../cohort/tenure.js';
import { startsByPerson } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import { firstState } from './inputs.js';
import type { Reading } from './inputs.js';

/** Each person's transitions, pooled by spell, state, action and tenure. */
export interface Tallies {
  /** Person i has the tallies from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  readonly firstState: Float64Array;
  /** Whose each spell is. Absent where each person is one spell. */
  readonly owners?: Int32Array;
  readonly spell: Int32Array;
  readonly from: Int8Array;
  readonly action: Int8Array;
  readonly tenure: Float64Array;
  /** Shape [tally][to]. */
  readonly counts: Int32Array;
  /** The most that any person has. */
  readonly longest: number;
}

export function tally(
  cohort: Cohort,
  transitions: Transitions,
  reading: Reading,
  spells = spellsOf(cohort),
): Tallies {
  const { ids, stateCount } = cohort;
  const first = startsByPerson(transitions, ids.length);
  const start = new Int32Array(ids.length + 1);
  const from = new Int8Array(transitions.row.length);
  const action = new Int8Array(from.length);
  const spell = new Int32Array(from.length);
  const tenure = new Float64Array(from.length);
  const counts = new Int32Array(from.length * stateCount);
  let end = 0;
  let longest = 0;

  for (let person = 0; person < ids.length; person++) {
    for (let i = first[person]; i < first[person + 1]; i++) {
      // The slot after the last holds the row sought, so the search always ends.
      from[end] = transitions.from[i];
      action[end] = transitions.action[i];
      tenure[end] = tenureAt(reading.tenure, cohort, person, transitions.period[i]);
      spell[end] = spells.at(person, transitions.period[i]);
      let at = start[person];
      while (spell[at] !== spell[end]) at++;
      while (from[at] !== from[end] || action[at] !== action[end] || tenure[at] !== tenure[end])
        at++;
      counts[at * stateCount + transitions.to[i]]++;
      if (at === end) end++;
    }
    start[person + 1] = end;
    longest = Math.max(longest, end - start[person]);
  }
  const firstStates = Float64Array.from(ids, (_, person) => firstState(cohort, person, Infinity));
  return {
    start,
    firstState: firstStates,
    owners: spells.person,
    spell,
    from,
    action,
    tenure,
    counts,
    longest,
  };
}
