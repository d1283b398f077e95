import { subCohort } from '../cohort/cohort.js';
import { MAX_LEARNING_ROWS, samplePeople } from '../cohort/sample.js';
import type { Planner } from '../contracts/planner.js';
import { withoutLeaks } from '../validity/leaks.js';
import { fitHierarchical } from '../learners/hierarchical.js';
import { Random } from '../numeric/random.js';
import { transitionsBefore } from './online/experience.js';
import { random } from './random.js';
import { whittle } from './whittle.js';

/**
 * Thompson sampling, with the hierarchical model fitted afresh for each list. Only what people share
 * is drawn. A person's own trait shows whether or not they are called, so no call need be spent on
 * exploring it, and their index is averaged over it.
 */
export const thompson: Planner = {
  name: 'thompson',
  description:
    'Needs no training: for each list it learns from everyone so far, and tries what might be true.',
  options: {},
  advanced: true,
  needs: [],
  ground: 'ranked',

  value(situation) {
    const { cohort, period, seed } = situation;
    const sample = samplePeople(cohort, MAX_LEARNING_ROWS, seed);
    const studied = sample ? subCohort(cohort, sample) : cohort;
    const transitions = transitionsBefore(studied, period);
    if (!transitions.action.includes(1)) {
      const warning =
        'No call has a state before and after it yet, so this list is drawn at random.';
      return { ...random.value(situation), lottery: true, warnings: [warning] };
    }
    const sound = withoutLeaks(studied);
    const { model } = fitHierarchical(sound.cohort, transitions);
    const valuation = whittle.value({
      ...situation,
      model: model.drawShared(new Random(seed, 'thompson', period)),
    });
    return { ...valuation, warnings: [...sound.warnings, ...valuation.warnings] };
  },
};
