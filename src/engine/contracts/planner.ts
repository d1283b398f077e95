import type { Cohort } from '../cohort/cohort.js';
import type { Model } from './model.js';

/** What a planner is asked. It may use states and actions from before `period` only. */
export interface Situation {
  readonly cohort: Cohort;
  readonly model?: Model;
  /** The period in which the calls will be made. */
  readonly period: number;
  readonly discount: number;
  readonly seed: number;
}

export interface Valuation {
  /** The worth of calling each person now, shape [person]. The highest are listed. */
  readonly values: Float64Array;
  /** What it would be in each state, shape [person][state]; absent if the state plays no part. */
  readonly byState?: Float64Array;
  readonly warnings: readonly string[];
}

/** One way to value calls. Eligibility, the budget and exploration are the selector's job. */
export interface Planner {
  readonly name: string;
  readonly description: string;
  /** The capabilities that it needs of a model; none if it needs no model. */
  readonly needs: readonly ('indices' | 'transitions')[];
  /** What callers are told. `random` values are a fair lottery, with one propensity for all. */
  readonly ground: 'ranked' | 'random' | 'turn' | 'least-engaged';
  value(situation: Situation): Valuation;
}
