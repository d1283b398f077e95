import type { Options, OptionValues } from '../../contracts/options.js';

interface Defaults {
  readonly learningRate: number;
  readonly shrinkage: number;
  readonly epochs: number;
  readonly patience?: number;
}

const BASE = {
  hiddenLayers: {
    kind: 'integer',
    default: 0,
    min: 0,
    max: 4,
    description: 'Hidden layers; 0 is a linear model.',
  },
  hiddenUnits: {
    kind: 'integer',
    default: 64,
    min: 1,
    max: 512,
    description: 'Units in each hidden layer.',
  },
  batchSize: {
    kind: 'integer',
    default: 500,
    min: 10,
    max: 100_000,
    description: 'People in each step.',
  },
  validation: {
    kind: 'number',
    default: 0.2,
    min: 0,
    max: 0.5,
    description: 'The share of people held out for early stopping.',
  },
  patience: {
    kind: 'integer',
    default: 8,
    min: 1,
    max: 1000,
    description: 'Epochs without a better validation loss before stopping.',
  },
  learningRate: {
    kind: 'number',
    default: 0.01,
    min: 1e-6,
    max: 1,
    description: "Adam's step size.",
  },
  shrinkage: {
    kind: 'number',
    default: 0,
    min: 0,
    max: 1e6,
    description:
      'Weight decay, times the number of transitions: the precision of a prior on each weight.',
  },
  epochs: {
    kind: 'integer',
    default: 100,
    min: 1,
    max: 10_000,
    description: 'The most passes over the data.',
  },
} as const satisfies Options;

/** What every network learner takes. */
export type NetworkOptions = {
  readonly [Name in keyof typeof BASE]: Omit<(typeof BASE)[Name], 'default'> & { default: number };
};

export type NetworkSettings = OptionValues<NetworkOptions>;

export function networkOptions(defaults: Defaults): NetworkOptions {
  const { learningRate, shrinkage, epochs, patience = BASE.patience.default } = defaults;
  return {
    ...BASE,
    learningRate: { ...BASE.learningRate, default: learningRate },
    shrinkage: { ...BASE.shrinkage, default: shrinkage },
    epochs: { ...BASE.epochs, default: epochs },
    patience: { ...BASE.patience, default: patience },
  };
}

export const temperature = {
  kind: 'number',
  default: 0.5,
  min: 0.01,
  max: 10,
  description: 'The softness of the top-k, in standard deviations of the indices.',
} as const;
