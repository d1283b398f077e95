import type { Cohort } from '../../cohort/cohort.js';
import { cellsOf, numberOf } from '../../cohort/people.js';
import type { Feature } from '../../cohort/people.js';
import { periodLabel } from '../../cohort/periods.js';
import { InputError } from '../../input-error.js';
import { scaled } from '../../numeric/intervals.js';
import { mean, sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import { MIN_EVIDENCE } from '../log.js';
import type { Split } from './balance.js';
import { contrast, intervalOf, valuesOf } from './contrast.js';
import type { Drops } from './drops.js';
import { armTerm } from './regression.js';

/** The share of people who may differ from the rest of their cluster by a slip, or a move. */
const STRAYS = 0.1;

export interface TrialPeriod {
  readonly period: string;
  /** Mean rewards of those being followed; null if nobody is. */
  readonly engagement: number | null;
  readonly controlEngagement: number | null;
  /** Drops prevented in this period, and through it. */
  readonly prevented: Estimate;
  readonly cumulative: Estimate;
}

/** One arm against the control. */
export interface ArmEffect {
  readonly trialArm: string;
  /** The control's mean cumulative drop less this arm's, times this arm's size. */
  readonly dropsPrevented: number;
  /** Engaged periods gained per person, allowing for features and the starting state. */
  readonly coefficient: number;
  readonly standardError: number;
  readonly low: number;
  readonly high: number;
  readonly pValue: number;
  /** The columns of the regression. */
  readonly terms: number;
  /** The coefficient among those with no missing period; null if that is everyone, or too few. */
  readonly completeCases: Estimate | null;
  readonly periods: readonly TrialPeriod[];
}

function prevented(
  arm: Int32Array,
  { members, control, clusters }: Split,
  dropOf: (person: number) => number,
): Estimate {
  return scaled(intervalOf(contrast(members[control], arm, dropOf, clusters)), arm.length);
}

function byPeriod(cohort: Cohort, drops: Drops, arm: Int32Array, split: Split): TrialPeriod[] {
  const soFar = new Float64Array(cohort.ids.length);
  return drops.periods.map((period, k) => {
    const rewards = drops.rewards[k];
    const dropOf = (person: number): number =>
      Math.fround(drops.baseline[person]) - rewards[person] || 0;
    const level = (people: Int32Array): number | null => {
      const known = valuesOf(people, (person) => rewards[person]).filter(Number.isFinite);
      return known.length > 0 ? mean(known) : null;
    };
    for (let person = 0; person < soFar.length; person++) soFar[person] += dropOf(person);
    return {
      period: periodLabel(period, cohort.calendar),
      engagement: level(arm),
      controlEngagement: level(split.members[split.control]),
      prevented: prevented(arm, split, dropOf),
      cumulative: prevented(arm, split, (person) => soFar[person]),
    };
  });
}

/** Where all are followed equally long, the last two repeat earlier columns and drop out. */
function covariatesOf({ features }: Cohort, { baseline, followed }: Drops): Feature[] {
  return [
    ...features,
    numberOf('starting state', baseline),
    numberOf('periods followed', Float64Array.from(followed)),
    numberOf(
      'room to drop',
      baseline.map((reward, person) => reward * followed[person]),
    ),
  ];
}

/** One that is the same throughout each cluster would be fitted to the few clusters' own luck. */
function variesWithin(feature: Feature, clusters: Int32Array): boolean {
  const cells = cellsOf(feature);
  const firsts = new Map<number, number>();
  let others = 0;
  clusters.forEach((cluster, person) => {
    if (!firsts.has(cluster)) firsts.set(cluster, cells[person]);
    others += +!Object.is(firsts.get(cluster), cells[person]);
  });
  return others > STRAYS * (clusters.length - firsts.size);
}

/** Why an arm of so many `people` is not enough, where only those `seen` have results. */
function shortfall(people: number, seen: number): string {
  if (people === 0) return 'is empty: none of the people audited is in it';
  const followed = 'a state at the start and another after it';
  if (seen === 0) return `is empty of results: none of its ${people} people has ${followed}`;
  return `has too few people: ${seen} of its ${people} have ${followed}, and an estimate needs ${MIN_EVIDENCE}`;
}

/** The people who can be analysed: those with a baseline and a period after it. */
export function analysable(split: Split, { followed, filled }: Drops): Split {
  const members = split.members.map((people, k) => {
    const kept = people.filter((person) => followed[person] > 0);
    const seen = kept.filter((person) => followed[person] > filled[person]).length;
    if (seen >= MIN_EVIDENCE) return kept;
    throw new InputError(`The trial arm "${split.names[k]}" ${shortfall(people.length, seen)}.`);
  });
  return { ...split, members };
}

/** Compares each arm with the control, as people were assigned, whether or not they were called. */
export function analyse(cohort: Cohort, drops: Drops, split: Split): ArmEffect[] {
  const { names, members, control, clusters } = split;
  const covariates = covariatesOf(cohort, drops).filter(
    (one) => !clusters || variesWithin(one, clusters),
  );
  const gains = drops.total.map((drop) => -drop);
  const base = members[control];

  const amongComplete = (arm: Int32Array): Estimate | null => {
    const whole = [arm, base].map((people) =>
      people.filter((person) => drops.filled[person] === 0),
    );
    const everyone = sum(whole.map((people) => people.length)) === arm.length + base.length;
    if (everyone || whole.some((people) => people.length < MIN_EVIDENCE)) return null;
    const term = armTerm(covariates, gains, whole[0], whole[1], clusters);
    return typeof term === 'string' || Number.isNaN(term.low) ? null : scaled(term, 1);
  };

  return members.flatMap((arm, k) => {
    if (k === control) return [];
    const term = armTerm(covariates, gains, arm, base, clusters);
    if (typeof term === 'string') {
      throw new InputError(
        `The trial arm "${names[k]}" cannot be compared with the control: ${term}.`,
      );
    }
    const { estimate: coefficient, standardError, low, high, pValue, terms } = term;
    return {
      trialArm: names[k],
      dropsPrevented: prevented(arm, split, (person) => drops.total[person]).estimate,
      coefficient,
      standardError,
      low,
      high,
      pValue,
      terms,
      completeCases: amongComplete(arm),
      periods: byPeriod(cohort, drops, arm, split),
    };
  });
}
