import { PLANNERS } from '../../engine/catalogue.js';
import {
  BooleanField,
  ChoiceField,
  IdField,
  IntegerField,
  MapField,
  NumberField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { labelOf, PeriodField } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import type { Trial } from './trial.entity.js';

const [list, nullable, optional] = [true, true, true];
const MOST_SHARES = 20;
const MOST_PERIODS = 104;
const STATUSES = ['draft', 'running', 'ended'] as const;

class NewTrialArm {
  @TextField({ max: 60 }) name!: string;
  @IntegerField({ min: 0, about: 'Calls per period; 0 for none.' }) budget!: number;
  @IntegerField({
    min: 1,
    max: MOST_SHARES,
    optional,
    about: 'Its part of the people; 1 by default.',
  })
  share?: number;
  @ChoiceField(PLANNERS.map(({ name }) => name), { optional, about: "The program's by default." })
  planner?: string;
  @MapField(['string', 'number'], { optional, about: "The program's, if the planner is." })
  plannerOptions?: Record<string, string | number>;
  @IdField({ optional, nullable, about: 'By default, whichever is active when each list is made.' })
  modelId?: string | null;
}

export class NewTrial {
  @TextField() name!: string;
  @ObjectField(NewTrialArm, { list, about: 'From 2 to 6.' }) arms!: NewTrialArm[];
  @TextField({ about: 'The name of the arm that the others are compared with.' }) control!: string;
  @IntegerField({ min: 1, max: MOST_PERIODS, about: 'How many lists it makes.' }) periods!: number;
  @TextField({ list, optional, about: 'Up to 4 features, besides the starting state.' })
  stratifyBy?: string[];
  @IntegerField({ optional, about: 'By default one is drawn, and recorded.' }) seed?: number;
  @NumberField({
    min: 0.01,
    max: 1000,
    optional,
    about: 'The extra engaged periods hoped for from 100 calls, to work out the power.',
  })
  effectPer100Calls?: number;
}

export class TrialStartOrder {
  @PeriodField({
    optional,
    about: 'Of its first list. By default, the next that has none and has not passed.',
  })
  firstPeriod?: string | number;
}

class TrialArmView {
  @TextField() name!: string;
  @IntegerField() budget!: number;
  @IntegerField() share!: number;
  @TextField() planner!: string;
  @MapField(['string', 'number'], { optional }) plannerOptions?: Readonly<
    Record<string, string | number>
  >;
  @IdField({ nullable }) modelId!: string | null;
}

class ArmPower {
  @TextField() trialArm!: string;
  @IntegerField() people!: number;
  @NumberField({ about: 'The least gain, in engaged periods per person, shown 80% of the time.' })
  detectable!: number;
  @NumberField({ nullable }) detectablePer100Calls!: number | null;
  @NumberField({ nullable, about: 'The chance of showing the effect hoped for.' }) power!:
    number | null;
  @NumberField({
    nullable,
    about: "The arm's size for 80% power, if all arms and budgets grew in step.",
  })
  peopleNeeded!: number | null;
}

class Power {
  @NumberField({ about: "The standard deviation of a person's cumulative drop." }) spread!: number;
  @IntegerField({ about: 'The periods of history that gave it.' }) periodsSeen!: number;
  @ObjectField(ArmPower, { list, about: 'Each against the control.' }) arms!: readonly ArmPower[];
}

class BalanceRow {
  @TextField() feature!: string;
  @TextField({ nullable, about: 'Null for a number.' }) level!: string | null;
  @NumberField({ list, about: 'By arm: the mean, or the share with this level.' })
  values!: readonly number[];
  @NumberField({ about: 'The largest gap from the control, in standard deviations.' })
  difference!: number;
  @BooleanField({ about: 'Above 0.1, and more than chance explains.' }) imbalanced!: boolean;
}

export class Balance {
  @TextField({ list }) arms!: readonly string[];
  @IntegerField({ list, about: 'By arm.' }) people!: readonly number[];
  @ObjectField(BalanceRow, { list }) rows!: readonly BalanceRow[];
}

export class TrialView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField() name!: string;
  @ChoiceField(STATUSES) status!: (typeof STATUSES)[number];
  @ObjectField(TrialArmView, { list }) arms!: readonly TrialArmView[];
  @TextField() control!: string;
  @IntegerField({ about: 'As planned.' }) periods!: number;
  @TextField({ list }) stratifyBy!: readonly string[];
  @IntegerField() seed!: number;
  @NumberField({ nullable }) effectPer100Calls!: number | null;
  @ObjectField(Power) power!: Power;
  @ObjectField(Balance, { nullable, about: 'Null until people have been assigned.' })
  balance!: Balance | null;
  @TextField({ nullable, about: 'Of its first list.' }) firstPeriod!: string | null;
  @TextField({ nullable }) lastPeriod!: string | null;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
  @TimeField({ nullable }) startedAt!: Date | null;
  @TimeField({ nullable, about: 'Set only if it was ended early.' }) endedAt!: Date | null;
}

export class TrialAssignmentView {
  @TextField() beneficiaryId!: string;
  @TextField() trialArm!: string;
  @TextField({ about: 'Of the first list that it applied to.' }) period!: string;
}

/** A trial has ended once its last period's states are in. */
export function trialView(
  trial: Trial,
  program: Program,
  latestObserved = -Infinity,
): Plain<TrialView> {
  const { id, programId, design, power, balance, createdBy, createdAt, startedAt, endedAt } = trial;
  const label = (period: number | null): string | null =>
    period === null ? null : labelOf(program, period);
  const over = endedAt !== null || latestObserved >= (trial.lastPeriod ?? Infinity);
  return {
    id,
    programId,
    ...design,
    status: startedAt === null ? 'draft' : over ? 'ended' : 'running',
    power,
    balance,
    firstPeriod: label(trial.firstPeriod),
    lastPeriod: label(trial.lastPeriod),
    createdBy,
    createdAt,
    startedAt,
    endedAt,
  };
}
