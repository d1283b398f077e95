import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { observedSpan } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { InputError } from '../../input-error.js';
import { ERROR_RATE } from '../../numeric/intervals.js';
import { standardDeviation, sum } from '../../numeric/statistics.js';
import { MIN_EVIDENCE } from '../log.js';
import { dropsOf } from './drops.js';

const WANTED_POWER = 0.8;

export interface PlannedArm {
  readonly name: string;
  readonly people: number;
  /** Calls per period. */
  readonly budget: number;
}

export interface TrialPlan {
  readonly arms: readonly PlannedArm[];
  /** A position in `arms`. */
  readonly control: number;
  readonly periods: number;
  /** The extra engaged periods that 100 of an arm's calls are hoped to bring, over the control's. */
  readonly effectPer100Calls?: number | null;
}

export interface ArmPower {
  readonly trialArm: string;
  readonly people: number;
  /** The smallest gain, in engaged periods per person, that would be shown 80% of the time. */
  readonly detectable: number;
  /** The same per 100 of the arm's calls; null if it makes none. */
  readonly detectablePer100Calls: number | null;
  /** The chance of showing the effect hoped for; null if none was given. */
  readonly power: number | null;
  /** The arm's size for 80% power, if every arm and budget grew in step. */
  readonly peopleNeeded: number | null;
}

export interface Power {
  /** Of a person's cumulative drop, among those with the same starting state. */
  readonly spread: number;
  /** The periods of history that gave it. If fewer than the trial's, it was scaled up in step. */
  readonly periodsSeen: number;
  readonly arms: readonly ArmPower[];
}

/** From the latest stretch of history as long as the trial. Scaling a shorter one errs high. */
function spreadOf(cohort: Cohort, periods: number): Pick<Power, 'spread' | 'periodsSeen'> {
  const { first = 0, last = 0 } = observedSpan(cohort) ?? {};
  const drops = dropsOf(cohort, { start: Math.max(first, last - periods), end: last });
  const periodsSeen = drops.periods.length;
  const usable = (person: number): boolean =>
    drops.followed[person] === periodsSeen && drops.filled[person] < periodsSeen;
  const byState = [...new Set(drops.baseline)].map((reward) =>
    drops.total.filter((_, person) => drops.baseline[person] === reward && usable(person)),
  );
  const people = sum(byState.map((totals) => totals.length));
  const squares = sum(byState.map((totals) => totals.length * standardDeviation(totals) ** 2));
  if (people < MIN_EVIDENCE || squares === 0) {
    throw new InputError(
      `The power of a trial is worked out from how engagement has varied, which needs ${MIN_EVIDENCE} people with states in two periods or more. Import more history.`,
    );
  }
  return { spread: (Math.sqrt(squares / people) * periods) / periodsSeen, periodsSeen };
}

/** For the two-sided test at 5%, shared among the arms, that the analysis will make. */
export function powerOf(cohort: Cohort, plan: TrialPlan): Power {
  const { arms, control, periods, effectPer100Calls } = plan;
  const few = arms.find(({ people }) => people < MIN_EVIDENCE);
  if (few) {
    throw new InputError(
      `The trial arm "${few.name}" would have too few people: ${few.people}, and an estimate needs ${MIN_EVIDENCE}.`,
    );
  }
  const { spread, periodsSeen } = spreadOf(cohort, periods);
  const powers = arms.toSpliced(control, 1).map(({ name, people, budget }): ArmPower => {
    const freedom = people + arms[control].people - 2;
    const error = spread * Math.sqrt(1 / people + 1 / arms[control].people);
    const bar = tQuantile(1 - ERROR_RATE / (2 * (arms.length - 1)), freedom);
    const detectable = error * (bar + tQuantile(WANTED_POWER, freedom));
    const callsEach = (Math.min(budget, people) * periods) / people;
    const hoped = ((effectPer100Calls ?? 0) / 100) * callsEach;
    return {
      trialArm: name,
      people,
      detectable,
      detectablePer100Calls: callsEach > 0 ? (100 * detectable) / callsEach : null,
      power: hoped > 0 ? tCdf(hoped / error - bar, freedom) : null,
      peopleNeeded: hoped > 0 ? Math.ceil(people * (detectable / hoped) ** 2) : null,
    };
  });
  return { spread, periodsSeen, arms: powers };
}
