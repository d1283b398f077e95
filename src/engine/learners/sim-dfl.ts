import type { Learner } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { Random } from '../numeric/random.js';
import { restoreOnBase } from './network/base.js';
import { networkOptions, temperature } from './network/options.js';
import { learnTowardTarget, target } from './network/target.js';
import { simulatedLoss } from './objectives/simulated.js';

const options = {
  ...networkOptions({ learningRate: 0.01, shrinkage: 5, epochs: 30 }),
  target,
  temperature,
  trajectories: {
    kind: 'integer',
    default: 10,
    min: 1,
    max: 1000,
    description: 'Simulations in each step.',
  },
  periods: {
    kind: 'integer',
    default: 10,
    min: 1,
    max: 100,
    description: 'Periods in each simulation.',
  },
} as const;

export const simDfl: Learner<typeof options, DynamicsModel> = {
  name: 'sim-dfl',
  description: 'Trains through the Whittle index for the simulated value of its lists.',
  options,

  learn(lesson) {
    const settings = { ...lesson, ...lesson.options };
    const fresh = new Random(lesson.seed, 'simulation');
    // Validation replays one stream, so that epochs differ by their policy and not by their luck.
    const replay = (): Random => new Random(lesson.seed, 'validation');
    return learnTowardTarget(this.name, lesson, (arms, heldOut) =>
      simulatedLoss(arms, settings, heldOut ? replay : () => fresh),
    );
  },

  restore: restoreOnBase,
};
