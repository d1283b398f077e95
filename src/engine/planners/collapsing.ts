import type { Arms } from '../bandit/arms.js';
import { beliefIndices } from '../bandit/collapsing-arm.js';
import { batchCohort, batchesOfPeople, observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import type { Model } from '../contracts/model.js';
import type { Planner } from '../contracts/planner.js';
import { adjusted, learnAdjustment } from '../learners/collapsing/adjustment.js';
import { learnFromGaps } from '../learners/collapsing/learn.js';
import { networkOptions, temperature } from '../learners/network/options.js';
import { beliefs } from './belief.js';

const options = {
  objective: {
    kind: 'choice',
    default: 'likelihood',
    choices: ['likelihood', 'df-whittle'],
    description:
      'What it is trained for: to predict what each contact finds or, after that, the value of its lists.',
  },
  ...networkOptions({ learningRate: 0.01, shrinkage: 20, epochs: 100 }),
  temperature,
} as const;

function armsAt(model: Model | undefined, cohort: Cohort, period: number): Arms {
  if (!model?.transitions) throw new Error('The model lacks a capability.');
  return model.transitions(cohort, everyoneAt(cohort, period));
}

export const collapsing: Planner<typeof options> = {
  name: 'collapsing',
  description:
    'For programs that learn how someone is doing only by calling them. It weighs what a call would do, and what it would find out.',
  options,
  advanced: true,
  seenOnContact: true,
  needs: ['transitions'],
  ground: 'ranked',

  learn: learnFromGaps,

  train(practice) {
    const latest = observedSpan(practice.cohort)?.last ?? 0;
    return learnAdjustment(practice, (some) => armsAt(practice.model, some, latest));
  },

  value({ cohort, model, policy, period, discount }) {
    if (!policy) throw new Error('The planner is not trained.');
    const values = new Float64Array(cohort.ids.length);
    for (const people of batchesOfPeople(cohort)) {
      const some = batchCohort(cohort, people);
      const arms = adjusted(armsAt(model, some, period - 1), some, period - 1, policy);
      const now = { arm: people.map((_, arm) => arm), chances: beliefs(some, arms, period - 1) };
      values.set(beliefIndices(arms, now, discount), people[0]);
    }
    return { values, warnings: [] };
  },
};
