import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { restoreOnBase } from './network/base.js';
import { networkOptions } from './network/options.js';
import { learnTowardTarget, target } from './network/target.js';
import { decomposedLoss } from './objectives/decomposed.js';

const options = {
  ...networkOptions({ learningRate: 0.01, shrinkage: 5, epochs: 60 }),
  target,
  regulariser: {
    kind: 'choice',
    default: 'entropy',
    choices: ['entropy', 'l2'],
    description: "What makes the mixture of each person's policies smooth.",
  },
  smoothing: {
    kind: 'number',
    default: 0.1,
    min: 1e-3,
    max: 100,
    description: "The regulariser's weight.",
  },
} as const;

/** Fast DEC-DFL (Shah, Suggala, Tambe and Taneja). Its cost doubles with each further state. */
export const decDfl: Learner<typeof options, DynamicsModel> = {
  name: 'dec-dfl',
  description: 'Trains for the exact value of a policy that treats each person separately.',
  options,
  maxStates: 5,

  learn(lesson) {
    const settings = { ...lesson, ...lesson.options };
    return learnTowardTarget(this.name, lesson, (arms) => decomposedLoss(arms, settings));
  },

  restore: restoreOnBase,
};
