import type { Cohort } from '../cohort/cohort.js';
import { analysable, analyse } from '../evaluation/trials/analysis.js';
import type { ArmEffect } from '../evaluation/trials/analysis.js';
import type { Split } from '../evaluation/trials/balance.js';
import type { Drops } from '../evaluation/trials/drops.js';
import { ERROR_RATE, excludesZero } from '../numeric/intervals.js';
import type { Bounds } from '../numeric/intervals.js';
import { attritionShift } from './attrition.js';
import { boundsOn } from './missing.js';
import { randomisationOf } from './randomisation.js';
import type { Baseline, Randomisation } from './randomisation.js';

/** Haybittle and Peto's level for a look before the planned end. Many looks then add little risk. */
const INTERIM_ERROR_RATE = 0.001;

/** Before the number of arms is allowed for. */
export const errorRateOf = (interim: boolean): number =>
  interim ? INTERIM_ERROR_RATE : ERROR_RATE;

export interface ArmResult extends ArmEffect {
  /** On the coefficient, where the arm and the control lost different periods. */
  readonly bounds?: Bounds;
  /** Whether the difference stands, allowing for the number of arms, an early look and the bounds. */
  readonly shown: boolean;
}

export interface TrialAssessment extends Randomisation {
  /** The people who can be analysed. */
  readonly split: Split;
  /** Empty if there is an obstacle. */
  readonly results: readonly ArmResult[];
}

/** What a trial can show. `assigned` has everyone who was given an arm. */
export function assessTrial(
  cohort: Cohort,
  drops: Drops,
  assigned: Split,
  design: Omit<Baseline, 'starts'> & { readonly interim: boolean },
): TrialAssessment {
  const split = analysable(assigned, drops);
  const found = randomisationOf(cohort, split, { ...design, starts: drops.baseline });
  if (found.obstacle) return { ...found, split, results: [] };

  const clusters = found.clustering?.clusters;
  const errorRate = errorRateOf(design.interim) / (split.names.length - 1);
  const results = analyse(cohort, drops, { ...split, clusters }).map((effect): ArmResult => {
    const shown = effect.pValue < errorRate;
    const arm = split.names.indexOf(effect.trialArm);
    const shift = attritionShift(drops, { ...assigned, clusters }, arm);
    if (!shift) return { ...effect, shown };
    const bounds = boundsOn({ ...effect, estimate: effect.coefficient }, shift, Infinity);
    return { ...effect, bounds, shown: shown && excludesZero(bounds) };
  });
  return { ...found, split, results };
}
