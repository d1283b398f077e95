import { expect, it } from 'vitest';
import { learnerNamed } from '../../src/engine/catalogue.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { beliefs } from '../../src/engine/planners/belief.js';
import { whittle } from '../../src/engine/planners/whittle.js';
import { madeUpProgram } from '../../src/index.js';

it.each([
  ['hierarchical', 2, 20_500, 0.2],
  ['hierarchical', 3, 300, 0.2],
  ['two-stage', 2, 300, 0.2],
  ['two-stage', 2, 300, 0],
])(
  'scores in batches as it would all at once: %s, %i states, %i people, gaps of %f',
  async (method, stateCount, people, gaps) => {
    const discount = 0.9;
    const learner = learnerNamed(method);
    const { model } = await learner.learn({
      cohort: madeUpProgram({ people: 80, weeks: 6, stateCount, callShare: 0.3 }).cohort,
      options: resolveOptions(learner, undefined),
      ...{ seed: 0, discount, budgetShare: 0.1 },
    });
    const { cohort, period } = madeUpProgram({ people, weeks: 3, stateCount, gaps });

    const moments = everyoneAt(cohort, period);
    const { indices } = model.indices(cohort, moments, discount);
    const belief = beliefs(cohort, model.transitions(cohort, moments), period);
    const expected = new Float64Array(people);
    indices.forEach((index, slot) => {
      expected[Math.floor(slot / stateCount)] += belief[slot] * index;
    });
    const { values, byState } = whittle.value({
      cohort,
      model,
      period: period + 1,
      discount,
      seed: 0,
    });
    expect(values).toEqual(expected);
    expect(byState).toEqual(indices);
  },
);
