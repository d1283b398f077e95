import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { learnNetwork } from './network/learn.js';
import { NetworkModel } from './network/model.js';
import { networkOptions } from './network/options.js';
import { likelihoodLoss } from './objectives/prediction.js';

const options = networkOptions({ learningRate: 0.01, shrinkage: 50, epochs: 100 });

export const twoStage: Learner<typeof options, DynamicsModel> = {
  name: 'two-stage',
  description: 'Predicts transitions from features, by likelihood.',
  options,

  learn(lesson) {
    return learnNetwork(lesson, {
      method: this.name,
      grain: 'row',
      objective: ({ counts }) => likelihoodLoss(counts),
    });
  },

  restore: (parts) => NetworkModel.restore(parts),
};
