import { expectedAt } from '../bandit/lagrangian.js';
import { asMultiArms } from '../bandit/multi-arms.js';
import type { IndexTable } from '../bandit/whittle.js';
import { batchCohort, batchesOfPeople, subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { lastSeenRow } from '../cohort/history.js';
import { everyoneAt } from '../cohort/transitions.js';
import { hasDynamics } from '../contracts/model.js';
import type { DynamicsModel } from '../contracts/model.js';
import { CALLS_ONLY } from '../contracts/planner.js';
import type { Outlook, Planner, Situation, Valuation } from '../contracts/planner.js';
import { joined } from '../numeric/joined.js';
import { sum } from '../numeric/statistics.js';
import { beliefs } from './belief.js';
import { joinOutlooks, outlookOf } from './outlook.js';

/** A batch of people's scores now, and in each state, shape [person][state]. */
export interface Scores {
  readonly values: Float64Array;
  readonly indices: Float64Array;
  readonly notIndexable: number;
  readonly outlook?: Outlook;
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

export type Scoring = Pick<Situation, 'period' | 'discount' | 'wantsOutlook'>;

function scoresOf({ indices, indexable }: IndexTable, belief: Float64Array): Scores {
  const values = expectedAt(indices, belief, indices.length / indexable.length);
  return { values, indices, notIndexable: indexable.length - sum(indexable) };
}

export function scoreBatch({
  cohort,
  model,
  period,
  discount,
  wantsOutlook,
}: Scoring & Pick<Situation, 'cohort' | 'model'>): Scores {
  if (!model || !hasDynamics(model)) throw new Error('The model lacks a capability.');
  const moments = everyoneAt(cohort, period - 1);
  if (!wantsOutlook) {
    const table = model.indices(cohort, moments, discount);
    return scoresOf(table, beliefsUnder(model, cohort, period - 1));
  }
  const both = model.indicesWithTransitions?.(cohort, moments, discount) ?? {
    ...model.indices(cohort, moments, discount),
    ...model.transitions(cohort, moments),
  };
  const arms = asMultiArms(both);
  const belief = beliefs(cohort, arms, period - 1);
  return { ...scoresOf(both, belief), outlook: outlookOf(arms, belief, arms.actionCount) };
}

export function joinScores(batches: readonly Scores[]): Valuation {
  const lacking = sum(batches.map(({ notIndexable }) => notIndexable));
  const warning =
    `The predicted dynamics are not indexable for ${lacking} of the people. They are ranked by ` +
    'the subsidy at which each state first prefers no call.';
  const outlooks = batches.flatMap(({ outlook }) => outlook ?? []);
  return {
    ...(outlooks.length > 0 && { outlook: joinOutlooks(outlooks, CALLS_ONLY.length) }),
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
    const score = (people: Int32Array): Scores =>
      scoreBatch({ ...situation, cohort: batchCohort(cohort, people) });
    return joinScores(batchesOfPeople(cohort).map(score));
  },
};
