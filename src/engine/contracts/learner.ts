import type { Cohort } from '../cohort/cohort.js';
import type { Model, ModelParts } from './model.js';
import type { Options, OptionValues } from './options.js';

export interface Progress {
  readonly stage: string;
  /** From 0 to 1. */
  readonly done: number;
}

/** Told how long work is going. It may throw, which abandons the work. */
export type OnProgress = (progress: Progress) => void;

/** What the program wants of a model. */
export interface Goal {
  readonly discount: number;
  /** The share of people who can be called in a period. */
  readonly budgetShare: number;
}

export interface Lesson<Values = OptionValues> extends Goal {
  readonly cohort: Cohort;
  readonly options: Values;
  readonly seed: number;
  /** What was already learned from this very cohort with default options, to build on. */
  readonly earlier?: readonly Learned[];
  readonly onProgress?: OnProgress;
}

/** One point of a learning curve. Losses are comparable only within a stage. */
export interface Epoch {
  readonly stage: string;
  readonly epoch: number;
  readonly trainingLoss: number;
  /** Null where nobody was held out. */
  readonly validationLoss: number | null;
}

export interface Learned<M extends Model = Model> {
  readonly model: M;
  readonly curve: readonly Epoch[];
  readonly warnings: readonly string[];
  /** What TensorFlow.js ran on, if it was used. */
  readonly backend?: string;
}

/** One way to turn a cohort into a model. */
export interface Learner<O extends Options = Options, M extends Model = Model> {
  readonly name: string;
  readonly description: string;
  readonly options: O;
  /** Absent if it takes as many as a cohort can have. */
  readonly maxStates?: number;
  learn(lesson: Lesson<OptionValues<O>>): Promise<Learned<M>>;
  restore(parts: ModelParts): M;
}

/** Reports a part of some work as the stretch from `from` to `to` of the whole. */
export function portion(onProgress: OnProgress | undefined, from: number, to: number): OnProgress {
  return ({ stage, done }) => onProgress?.({ stage, done: from + done * (to - from) });
}
