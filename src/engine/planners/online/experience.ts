import type { Arms } from '../../bandit/arms.js';
import { expectedAt } from '../../bandit/lagrangian.js';
import { batchCohort, batchesOfPeople } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { pickTransitions, transitionsOf } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import type { Situation, Valuation } from '../../contracts/planner.js';
import {
  countTransitions,
  populationArm,
  smoothedCounts,
} from '../../learners/objectives/prediction.js';
import { beliefs } from '../belief.js';

/** What a batch of people has shown so far. It is all that a planner which learns online keeps. */
export interface Experience {
  /** Their positions in the whole cohort. */
  readonly people: Int32Array;
  readonly transitions: Transitions;
  readonly counts: Arms;
  /** Each person's score now, given one for each state, shape [person][state]. */
  readonly now: (byState: Float64Array) => Float64Array;
}

/** The transitions that had ended when the list for `period` was made. */
export function transitionsBefore(cohort: Cohort, period: number): Transitions {
  const all = transitionsOf(cohort);
  const ended = (start: number): boolean => start + 1 < period;
  if (all.period.every(ended)) return all;
  return pickTransitions(
    all,
    positionsWhere(all.row.length, (i) => ended(all.period[i])),
  );
}

/** The periods from the first with a row to that of the list, and at least 1. */
export function periodsSoFar({
  cohort: { history },
  period,
}: Pick<Situation, 'cohort' | 'period'>): number {
  let first = period - 1;
  for (const row of history.start) if (history.period[row] < first) first = history.period[row];
  return period - first;
}

function experienceOf(whole: Cohort, people: Int32Array, period: number): Experience {
  const cohort = batchCohort(whole, people);
  const size = cohort.stateCount;
  const transitions = transitionsBefore(cohort, period);
  const counts = countTransitions(transitions, transitions.person, people.length, size);
  const likely = smoothedCounts(counts, populationArm(transitions, size));
  const belief = beliefs(cohort, likely, period - 1);
  const now = (byState: Float64Array): Float64Array => expectedAt(byState, belief, size);
  return { people, transitions, counts, now };
}

/** Values everyone by scores of shape [person][state], a batch at a time. */
export function valueFromExperience(
  { cohort, period }: Pick<Situation, 'cohort' | 'period'>,
  scoresOf: (experience: Experience) => Float64Array,
): Valuation {
  const values = new Float64Array(cohort.ids.length);
  const byState = new Float64Array(values.length * cohort.stateCount);
  for (const people of batchesOfPeople(cohort)) {
    const experience = experienceOf(cohort, people, period);
    const scores = scoresOf(experience);
    byState.set(scores, people[0] * cohort.stateCount);
    values.set(experience.now(scores), people[0]);
  }
  return { values, byState, warnings: [] };
}
