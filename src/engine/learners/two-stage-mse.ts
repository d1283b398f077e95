import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { learnNetwork } from './network/learn.js';
import { NetworkModel } from './network/model.js';
import { networkOptions } from './network/options.js';
import { smoothedCounts, squaredLoss } from './objectives/prediction.js';

const options = networkOptions({ learningRate: 0.01, shrinkage: 5, epochs: 100 });

export const twoStageMse: Learner<typeof options, DynamicsModel> = {
  name: 'two-stage-mse',
  description:
    "Predicts transitions from features, by squared error against each person's smoothed counts.",
  options,

  learn(lesson) {
    return learnNetwork(lesson, {
      method: this.name,
      grain: 'person',
      objective: ({ counts, population }) => squaredLoss(smoothedCounts(counts, population)),
    });
  },

  restore: (parts) => NetworkModel.restore(parts),
};
