import { constrained, greedy, inSample } from './decqn/forms.js';
import { COMMON, utilityLearner } from './decqn/learner.js';

const imitation = {
  kind: 'number',
  default: 0.02,
  min: 0,
  max: 100,
  description: 'How far the ranking leans toward the kind of people who were called before.',
} as const;

export const decqn = utilityLearner({
  name: 'decqn',
  description:
    "Learns the worth of a call straight from the logs, given each person's recent states and calls.",
  options: COMMON,
  form: () => greedy(),
});

export const decqnBcq = utilityLearner({
  name: 'decqn-bcq',
  description: 'As decqn, but puts last the calls that the logs have seldom tried.',
  options: {
    ...COMMON,
    threshold: {
      kind: 'number',
      default: 0.25,
      min: 0,
      max: 1,
      description: 'A call is put last if its odds in the logs are below this share of the usual.',
    },
  } as const,
  form: ({ threshold }) => constrained(threshold),
});

export const decqnCql = utilityLearner({
  name: 'decqn-cql',
  description: 'As decqn, but learns a lower worth for calls that the logs have seldom tried.',
  options: {
    ...COMMON,
    caution: {
      kind: 'number',
      default: 0.02,
      min: 0,
      max: 100,
      description: 'The weight of the penalty on calls that were seldom tried.',
    },
  } as const,
  form: ({ caution }) => greedy(caution),
});

export const decqnIql = utilityLearner({
  name: 'decqn-iql',
  description: 'As decqn, but expects later calls to be the better ones among those in the logs.',
  options: {
    ...COMMON,
    imitation,
    expectile: {
      kind: 'number',
      default: 0.7,
      min: 0.5,
      max: 0.99,
      description: 'How far the backup favours the better action; 0.5 is decqn-onestep.',
    },
  } as const,
  form: (options) => inSample(options.expectile, options.imitation),
});

export const decqnOnestep = utilityLearner({
  name: 'decqn-onestep',
  description: 'As decqn, but expects later calls to be made as they were in the logs.',
  options: { ...COMMON, imitation },
  form: (options) => inSample(0.5, options.imitation),
});
