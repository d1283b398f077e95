import type { Cohort } from '../cohort/cohort.js';
import { fixedFeatures } from '../cohort/covariates.js';
import type { Calendar } from '../cohort/periods.js';
import type { Epoch, Goal } from '../contracts/learner.js';
import type { Model } from '../contracts/model.js';
import type { OptionValues } from '../contracts/options.js';
import type { Costs, Policy } from '../contracts/planner.js';
import type { Portrait } from '../evaluation/diagnostics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Harm } from '../validity/harm.js';
import type { Leak } from '../validity/leaks.js';
import { recodingIn } from '../validity/recoding.js';
import type { ColumnProfile } from '../validity/recoding.js';
import type { Choice } from './choice.js';
import type { Evaluation, Rematch } from './evidence.js';

export interface DataRange {
  readonly people: number;
  readonly transitions: number;
  readonly calls: number;
  readonly calendar: Calendar;
  /** The first and last periods with a state, as numbers and as users write them. */
  readonly periods: { first: number; last: number; from: string; to: string } | null;
}

/** What a planner was trained for. */
export interface PlannerTraining {
  readonly name: string;
  readonly options: OptionValues;
  readonly costs: Costs;
}

/** What was learned of an action other than a call. */
export interface ActionReport {
  readonly action: number;
  readonly name: string;
  /** How many transitions had it. */
  readonly listings: number;
  readonly learned: boolean;
  /** On the next period, against doing nothing. Null where too few could be held out. */
  readonly listedEffect: Estimate | null;
  /** As `callsHelp` and `harm` are for calls. */
  readonly helps?: boolean;
  readonly harm?: Harm;
}

/** Plain JSON, the same for the same data, settings and seed. It names no person. */
export interface TrainingReport extends Goal {
  /** The method that made the model: for `auto`, the one chosen. */
  readonly method: string;
  readonly requestedMethod: string;
  readonly options: OptionValues;
  readonly seed: number;
  readonly data: DataRange;
  /** The columns that it read row by row. Absent if there were none. */
  readonly covariates?: readonly string[];
  /** The features that were left out, as filled in after the calls. Absent if there were none. */
  readonly leaks?: readonly Leak[];
  /** The evidence in plain words. It is among the warnings too, unless the model beats random. */
  readonly verdict: string;
  readonly warnings: readonly string[];
  /** Null where the history can bear no evidence. The verdict says why. */
  readonly evaluation: Evaluation | null;
  /** Whom randomised calls are shown to harm, if anyone. They are not listed. */
  readonly harm?: Harm;
  /** What `auto` tried, and why it chose. */
  readonly choice: Choice | null;
  /** Null unless a rival was given. */
  readonly rematch: Rematch | null;
  readonly portrait: Portrait | null;
  /** What TensorFlow.js ran on; null if no network was trained. */
  readonly backend: string | null;
  readonly curve: readonly Epoch[];
  /** Null unless a planner was trained with the model. */
  readonly trainedPlanner: PlannerTraining | null;
  /** Absent unless the program had any. The rest of the report is about calls. */
  readonly otherActions?: readonly ActionReport[];
}

/** A model never travels without the evidence for it. */
export interface TrainedModel {
  readonly model: Model;
  readonly report: TrainingReport;
  /** That of the report's `trainedPlanner`. */
  readonly policy?: Policy;
  /** What the columns that it reads held when it was trained. */
  readonly columns?: readonly ColumnProfile[];
}

export const NO_METHOD = 'none';

/** What comes of a history with nothing to learn from. It can do nothing, so lists are random. */
export function blankModel(stateCount: number): Model {
  const parts = { method: NO_METHOD, settings: { stateCount }, weights: {} };
  return { method: NO_METHOD, stateCount, features: [], parts: () => parts };
}

export function hasLearned(trained: TrainedModel | undefined): boolean {
  return trained !== undefined && trained.model.method !== NO_METHOD;
}

/** Why a model cannot speak for a cohort, if it cannot. */
export function misfit(trained: TrainedModel, cohort: Cohort): string | undefined {
  const { model, report, columns: profiles } = trained;
  if (cohort.stateCount !== model.stateCount) {
    return `The model knows ${model.stateCount} states, and the history has ${cohort.stateCount}. Train a new model.`;
  }
  const columns = [...fixedFeatures(cohort), ...(cohort.history.covariates ?? [])];
  const lost = model.features.find(
    ({ name, kind }) => !columns.some((feature) => feature.name === name && feature.kind === kind),
  );
  if (lost && report.covariates?.includes(lost.name)) {
    return `The model needs the covariate "${lost.name}", as a ${lost.kind}, and the history has no such covariate. Add it, or train a new model.`;
  }
  if (lost) {
    return `The model needs the column "${lost.name}", as a ${lost.kind}, and the beneficiaries have no such column. Add it, or train a new model.`;
  }
  const recoding = profiles && recodingIn(cohort, profiles, report.data.periods?.last);
  return (
    recoding && `${recoding} Give it as it was when the model was trained, or train a new model.`
  );
}
