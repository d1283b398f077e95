import type { Arms } from '../bandit/arms.js';
import { asMultiArms } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import type { IndexTable } from '../bandit/whittle.js';
import type { Cohort } from '../cohort/cohort.js';
import type { Encoding } from '../cohort/encoding.js';
import type { Moments } from '../cohort/transitions.js';
import type { Random } from '../numeric/random.js';

/** Plain data that a learner can turn back into the model: JSON, and named arrays of weights. */
export interface ModelParts {
  readonly method: string;
  readonly settings: unknown;
  readonly weights: Readonly<Record<string, Float64Array>>;
  /** The models of a program's actions from 2 up; null for one that could not be learned. */
  readonly others?: readonly (ModelParts | null)[];
}

/**
 * What a learner found. Its answer for a moment depends on that person's features and past alone,
 * never on who else is asked about. Each optional member is a capability that some models lack.
 */
export interface Model {
  readonly method: string;
  readonly stateCount: number;
  /** The cohort's columns that it reads. */
  readonly features: Encoding;
  /** Calibrated chances, one arm per moment: fit to show to a caller, and to evaluate with. */
  transitions?(cohort: Cohort, moments: Moments): Arms;
  /** The same for every action of a program that has several. */
  actionTransitions?(cohort: Cohort, moments: Moments): MultiArms;
  /** One draw of `transitions` from what the data leave open. */
  draw?(cohort: Cohort, moments: Moments, random: Random): Arms;
  /** The worth of a call in each state, one row per moment. */
  indices?(cohort: Cohort, moments: Moments, discount: number): IndexTable;
  /** Both answers from one pass, where that costs less than two. */
  indicesWithTransitions?(cohort: Cohort, moments: Moments, discount: number): IndexTable & Arms;
  parts(): ModelParts;
}

/** A model that both predicts and ranks. */
export type DynamicsModel = Model & Required<Pick<Model, 'transitions' | 'indices'>>;

export function hasDynamics(model: Model): model is DynamicsModel {
  return model.transitions !== undefined && model.indices !== undefined;
}

/** The dynamics under every action that a model knows, for a planner that needs `transitions`. */
export function allTransitions(model: Model, cohort: Cohort, moments: Moments): MultiArms {
  if (model.actionTransitions) return model.actionTransitions(cohort, moments);
  if (model.transitions) return asMultiArms(model.transitions(cohort, moments));
  throw new Error('The model lacks a capability.');
}
