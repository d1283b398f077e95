import { everyoneAt } from '../cohort/transitions.js';
import type { Planner } from '../contracts/planner.js';
import { beliefs } from './belief.js';

export const whittle: Planner = {
  name: 'whittle',
  description: "Calls those with the highest Whittle index under the model's dynamics.",
  needs: ['indices', 'transitions'],
  ground: 'ranked',

  value({ cohort, model, period, discount }) {
    if (!model?.indices || !model.transitions) throw new Error('The model lacks a capability.');
    const size = model.stateCount;
    const moments = everyoneAt(cohort, period - 1);
    const { indices, indexable } = model.indices(cohort, moments, discount);
    const belief = beliefs(cohort, model.transitions(cohort, moments), period - 1);

    const values = new Float64Array(cohort.ids.length);
    for (let slot = 0; slot < indices.length; slot++) {
      values[Math.floor(slot / size)] += belief[slot] * indices[slot];
    }
    const lacking = indexable.length - indexable.reduce((count, flag) => count + flag, 0);
    const warning =
      `The predicted dynamics are not indexable for ${lacking} of the people. They are ranked by ` +
      'the subsidy at which each state first prefers no call.';
    return { values, byState: indices, warnings: lacking > 0 ? [warning] : [] };
  },
};
