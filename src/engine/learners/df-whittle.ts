import { expectedReward } from '../bandit/arms.js';
import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { HORIZON } from '../evaluation/estimators.js';
import { ImportanceEstimate } from '../evaluation/importance.js';
import { logOf } from '../evaluation/log.js';
import { withPropensities } from '../evaluation/propensities.js';
import { sampleOf } from '../evaluation/samples.js';
import { learnOnBase, restoreOnBase } from './network/base.js';
import { loggedDecisions } from './network/logged.js';
import { networkOptions, temperature } from './network/options.js';
import { plus } from './objectives/objective.js';
import { likelihoodLoss } from './objectives/prediction.js';
import { policyLoss } from './objectives/soft-policy.js';
import { twoStage } from './two-stage.js';

const options = {
  ...networkOptions({ learningRate: 0.001, shrinkage: 1000, epochs: 40 }),
  temperature,
  estimator: {
    kind: 'choice',
    default: 'one-step',
    choices: ['one-step', 'cwpdis'],
    description: 'How the log values the policy. CWPDIS follows it over runs of four periods.',
  },
  likelihoodWeight: {
    kind: 'number',
    default: 0.1,
    min: 0,
    max: 100,
    description: 'How much of the likelihood loss is added.',
  },
} as const;

/**
 * DF-Whittle (Wang, 2023, chapter 3). It starts from the two-stage model, whose prediction without a
 * call is also taken off each reward: that leaves the best policy as it was, with far less noise.
 */
export const dfWhittle: Learner<typeof options, DynamicsModel> = {
  name: 'df-whittle',
  description: 'Trains through the Whittle index for the importance-sampling value of its lists.',
  options,

  learn(lesson) {
    const { estimator, likelihoodWeight } = lesson.options;
    const horizon = estimator === 'cwpdis' ? HORIZON : 1;
    const cohort = withPropensities(lesson.cohort);

    return learnOnBase(
      twoStage,
      { ...lesson, cohort },
      {
        method: this.name,
        grain: 'row',
        adjustsBase: true,
        objective(panel) {
          const log = logOf(panel.cohort, panel.transitions);
          const sample = sampleOf(log, horizon, lesson.discount);
          // Only a run's first state is the same under every policy, so its prediction serves for all.
          const reward = log.reward.map((seen, i) => {
            const first = i - sample.group[i];
            return (
              seen -
              expectedReward(panel.baseArms, panel.arm[log.position[first]], 0, log.from[first])
            );
          });
          const loss = policyLoss(
            loggedDecisions(panel, log),
            new ImportanceEstimate({ ...sample, reward }),
            { ...lesson, ...lesson.options },
          );
          return plus(loss, likelihoodWeight, likelihoodLoss(panel.counts));
        },
      },
    );
  },

  restore: restoreOnBase,
};
