import { batchesOfPeople, subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { lastSeenRow } from '../cohort/history.js';
import { everyoneAt } from '../cohort/transitions.js';
import { hasDynamics } from '../contracts/model.js';
import type { DynamicsModel } from '../contracts/model.js';
import type { Planner, Situation, Valuation } from '../contracts/planner.js';
import { sum } from '../numeric/statistics.js';
import { beliefs } from './belief.js';

/** A batch of people's scores now, and in each state, shape [person][state]. */
export interface Scores {
  readonly values: Float64Array;
  readonly indices: Float64Array;
  readonly notIndexable: number;
}

/** As `beliefs`, but the model is asked only about those whose state in `period` went unseen. */
function beliefsUnder(model: DynamicsModel, cohort: Cohort, period: number): Float64Array {
  const { ids, history, stateCount: size } = cohort;
  const belief = new Float64Array(ids.length * size);
  const seenRow = (person: number): number => {
    const row = lastSeenRow(history, person, period);
    return row >= 0 && history.period[row] === period ? row : -1;
  };
  for (let person = 0; person < ids.length; person++) {
    const row = seenRow(person);
    if (row >= 0) belief[person * size + history.state[row]] = 1;
  }
  const unseen = positionsWhere(ids.length, (person) => seenRow(person) < 0);
  const few = subCohort(cohort, unseen);
  const carried = beliefs(few, model.transitions(few, everyoneAt(few, period)), period);
  unseen.forEach((person, i) => {
    belief.set(carried.subarray(i * size, (i + 1) * size), person * size);
  });
  return belief;
}

export function scoreBatch({
  cohort,
  model,
  period,
  discount,
}: Pick<Situation, 'cohort' | 'model' | 'period' | 'discount'>): Scores {
  if (!model || !hasDynamics(model)) throw new Error('The model lacks a capability.');
  const { indices, indexable } = model.indices(cohort, everyoneAt(cohort, period - 1), discount);
  const belief = beliefsUnder(model, cohort, period - 1);
  const values = new Float64Array(cohort.ids.length);
  for (let slot = 0; slot < indices.length; slot++) {
    values[Math.floor(slot / model.stateCount)] += belief[slot] * indices[slot];
  }
  return { values, indices, notIndexable: indexable.length - sum(indexable) };
}

function joined(arrays: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(sum(arrays.map(({ length }) => length)));
  let start = 0;
  for (const array of arrays) {
    whole.set(array, start);
    start += array.length;
  }
  return whole;
}

export function joinScores(batches: readonly Scores[]): Valuation {
  const lacking = sum(batches.map(({ notIndexable }) => notIndexable));
  const warning =
    `The predicted dynamics are not indexable for ${lacking} of the people. They are ranked by ` +
    'the subsidy at which each state first prefers no call.';
  return {
    values: joined(batches.map(({ values }) => values)),
    byState: joined(batches.map(({ indices }) => indices)),
    warnings: lacking > 0 ? [warning] : [],
  };
}

export const whittle: Planner = {
  name: 'whittle',
  description: "Calls those with the highest Whittle index under the model's dynamics.",
  options: {},
  needs: ['indices', 'transitions'],
  ground: 'ranked',

  value({ cohort, ...situation }) {
    const scoresOf = (people: Int32Array): Scores =>
      scoreBatch({ ...situation, cohort: subCohort(cohort, people) });
    return joinScores(batchesOfPeople(cohort).map(scoresOf));
  },
};
