import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { callEffects } from '../evaluation/doubly-robust.js';
import { longRunOutlook } from '../evaluation/forecast.js';
import { logOf } from '../evaluation/log.js';
import { withPropensities } from '../evaluation/propensities.js';
import { dot } from '../numeric/linear.js';
import { hierarchical } from './hierarchical.js';
import { learnOnBase, restoreOnBase } from './network/base.js';
import { loggedDecisions } from './network/logged.js';
import { networkOptions, temperature } from './network/options.js';
import { policyLoss } from './objectives/soft-policy.js';

const options = {
  ...networkOptions({ learningRate: 0.0005, shrinkage: 3000, epochs: 15, patience: 3 }),
  temperature,
};

export const drWhittle: Learner<typeof options, DynamicsModel> = {
  name: 'dr-whittle',
  description: 'Adjusts the hierarchical model for the doubly robust, long-run value of its lists.',
  options,

  learn(lesson) {
    const cohort = withPropensities(lesson.cohort);

    return learnOnBase(
      hierarchical,
      { ...lesson, cohort },
      {
        method: this.name,
        grain: 'row',
        adjustsBase: true,
        seesPast: true,
        objective(panel) {
          const log = logOf(panel.cohort, panel.transitions);
          const { values } = callEffects(
            log,
            longRunOutlook(panel.transitions, panel.baseArms, lesson.discount),
          );
          // The policy's value per row, over calling nobody, is linear in its chances.
          const slopes = values.map((effect) => effect / values.length);
          return policyLoss(
            loggedDecisions(panel, log),
            { value: (chances) => dot(chances, slopes), gradient: () => slopes },
            { ...lesson, ...lesson.options },
          );
        },
      },
    );
  },

  restore: restoreOnBase,
};
