import type { Cohort } from '../cohort/cohort.js';
import type { Epoch, Learned, Lesson } from './learner.js';
import type { Model, ModelParts } from './model.js';
import type { Options, OptionValues } from './options.js';

/** What each action costs, by its number: doing nothing costs 0, and a call 1. */
export type Costs = readonly number[];

export const CALLS_ONLY: Costs = [0, 1];

/** What a planner is chosen for. */
export interface Brief<Values = OptionValues> {
  readonly options: Values;
  readonly costs: Costs;
  /** For a period, in cost units. */
  readonly budget: number;
}

/** What a planner that is trained keeps beside the model: JSON, and named arrays of weights. */
export type Policy = Pick<ModelParts, 'settings' | 'weights'>;

/** A planner is trained after the model, on the same people. */
export interface Practice<Values = OptionValues> extends Omit<Lesson<Values>, 'earlier'> {
  readonly model: Model;
  readonly costs: Costs;
  /** What this planner learned, for these actions, with the model that is being replaced. */
  readonly previous?: Policy;
}

export interface Practised {
  readonly policy: Policy;
  readonly curve: readonly Epoch[];
  readonly warnings: readonly string[];
}

/** What a planner is asked. It may use states and actions from before `period` only. */
export interface Situation<Values = OptionValues> extends Brief<Values> {
  readonly cohort: Cohort;
  readonly model?: Model;
  /** Given to a planner that is trained, with the options that it was trained under. */
  readonly policy?: Policy;
  /** Each person's `Standing`, for a planner whose values depend on who competes for the budget. */
  readonly standing: Uint8Array;
  /** The period in which the calls will be made. */
  readonly period: number;
  readonly discount: number;
  readonly seed: number;
  /** An `Outlook` will be needed, so a planner that comes by one cheaply should return it. */
  readonly wantsOutlook?: boolean;
}

/** Each person's expected engagement in the period of the calls, by a calibrated model. */
export interface Outlook {
  readonly without: Float64Array;
  /** What each action adds to it, from the call up, shape [action − 1][person]. */
  readonly gains: readonly Float64Array[];
}

export interface Valuation {
  /** The worth of calling each person now, shape [person]. The highest are listed. */
  readonly values: Float64Array;
  /** What it would be in each state, shape [person][state]; absent if the state plays no part. */
  readonly byState?: Float64Array;
  /**
   * From a planner of several actions: each action's worth over doing nothing, shape
   * [person][action]. The selector spends the budget on the greatest total.
   */
  readonly byAction?: Float64Array;
  /** The values were drawn at random this time, as they always are on the ground `random`. */
  readonly lottery?: boolean;
  readonly outlook?: Outlook;
  readonly warnings: readonly string[];
}

/** One way to value calls. Eligibility, the budget and exploration are the selector's job. */
export interface Planner<O extends Options = Options> {
  readonly name: string;
  readonly description: string;
  readonly options: O;
  /** Front ends keep it out of a newcomer's way. */
  readonly advanced?: boolean;
  /** Absent if it takes as many as a cohort can have. */
  readonly maxStates?: number;
  /** Whether it can choose among more actions than a call. */
  readonly severalActions?: boolean;
  /** For programs that learn a state only by calling. It has `learn`. */
  readonly seenOnContact?: boolean;
  /** The capabilities that it needs of a model; none if it needs no model. */
  readonly needs: readonly ('indices' | 'transitions' | 'draw')[];
  /** What callers are told. `random` values are a fair lottery, with one propensity for all. */
  readonly ground: 'ranked' | 'random' | 'turn' | 'least-engaged';
  /** Why it does not suit a program, if there is a reason that the members above do not give. */
  objection?(brief: Brief<OptionValues<O>>): string | undefined;
  /** Takes the place of the method. Undefined if there is nothing to learn from. */
  learn?(lesson: Lesson<OptionValues<O>>): Promise<Learned | undefined>;
  train?(practice: Practice<OptionValues<O>>): Promise<Practised>;
  value(situation: Situation<OptionValues<O>>): Valuation;
}

export function serves(model: Model, { needs }: Planner): boolean {
  return needs.every((need) => need in model);
}
