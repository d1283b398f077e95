import type { Cohort } from '../cohort/cohort.js';
import { dealFolds } from '../cohort/folds.js';
import type { Transitions } from '../cohort/transitions.js';
import type { Goal } from '../contracts/learner.js';
import type { Range } from '../evaluation/audit/range.js';
import { joinForecasts } from '../evaluation/forecast.js';
import type { Forecast } from '../evaluation/forecast.js';
import { listingChances, logWhere } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { assess } from '../validity/assess.js';
import type { Assessment } from '../validity/assess.js';
import type { Attempt, FitTask, Fitted } from './fit-task.js';
import { DEFAULT_DISCOUNT } from './settings.js';

export const FOLDS = [0, 1, 2];

export interface StudySettings {
  /** Calls per period. It sets how far down the ranking a method is trained and judged. */
  readonly budget: number;
  readonly discount?: number;
  readonly seed?: number;
}

/** A cohort dealt into folds by person, so that methods can be judged on people they never saw. */
export class Study implements Goal {
  readonly assessment: Assessment;
  /** These three are the assessment's. */
  readonly cohort: Cohort;
  readonly transitions: Transitions;
  readonly log: Log;
  readonly folds: Uint8Array;
  readonly discount: number;
  readonly budgetShare: number;
  readonly seed: number;

  constructor(
    cohort: Cohort,
    { budget, discount = DEFAULT_DISCOUNT, seed = 0 }: StudySettings,
    range?: Range,
  ) {
    this.assessment = assess(cohort, range);
    this.cohort = this.assessment.cohort;
    this.transitions = this.assessment.transitions;
    this.log = this.assessment.log;
    this.folds = dealFolds(cohort.ids.length, FOLDS.length, seed);
    this.discount = discount;
    this.seed = seed;
    const active =
      cohort.status?.filter((status) => status === 'active').length ?? cohort.ids.length;
    this.budgetShare = Math.min(1, Math.max(1, budget) / Math.max(1, active));
  }

  task(attempts: readonly Attempt[], leftOut: readonly number[]): FitTask {
    const { cohort, folds, seed, discount, budgetShare } = this;
    return { cohort, attempts, folds, leftOut, seed, discount, budgetShare };
  }

  /** One forecast of everyone, from the fit that speaks for each fold. */
  join(byFold: readonly Fitted[]): Forecast {
    return joinForecasts(this.transitions, this.folds, byFold);
  }

  /** The rows that pass a test, given a transition's position. */
  logWhere(keep: (position: number) => boolean): Log {
    return logWhere(this.log, (i) => keep(this.log.position[i]));
  }

  chances({ score }: Forecast, log = this.log): Float64Array {
    return listingChances(log, score, this.budgetShare, this.folds);
  }
}
