import { IntersectionType, PartialType } from '@nestjs/swagger';
import { getCountries } from 'libphonenumber-js';
import { PLANNERS } from '../../engine/catalogue.js';
import { MAX_STATES } from '../../engine/cohort/history.js';
import { COST_RANGE } from '../../engine/contracts/actions.js';
import { SILENT_WEEKS } from '../../files/settings.js';
import {
  BooleanField,
  ChoiceField,
  Field,
  IdField,
  IntegerField,
  MapField,
  NumberField,
  ObjectField,
  TextField,
  TimeField,
  TimeZoneField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { currentWeek, labelOf } from './calendar.js';
import type { Program } from './program.entity.js';
import type { Settings } from './settings.js';

export const LARGEST_BUDGET = 10_000_000;
const periods = { min: 0, max: 1000 };
const country = {
  schema: { type: String },
  expected: 'a country code such as IN',
  accepts: (value: unknown) => getCountries().some((code) => code === value),
};

export class SiteBudget {
  @TextField() site!: string;
  @IntegerField({ min: 0, max: LARGEST_BUDGET }) budget!: number;
}

export class OtherAction {
  @TextField({ max: 40, about: 'Callers see it as it is written.' }) name!: string;
  @NumberField({ ...COST_RANGE, about: 'In calls, with at most two decimals.' }) cost!: number;
  @BooleanField({ optional: true, about: 'Nobody is listed for it.' }) paused?: boolean;
}

class Essentials {
  @TextField() name!: string;
  @IntegerField({ min: 1, max: LARGEST_BUDGET, about: 'For each period. A call costs 1.' })
  budget!: number;
}

class Options implements Omit<Settings, 'budget'> {
  @ObjectField(SiteBudget, {
    list: true,
    about: 'Parts of the budget. Other sites share the rest.',
  })
  siteBudgets!: readonly SiteBudget[];

  @TimeZoneField() timeZone!: string;
  @IntegerField({ min: 1, max: 7, about: '1 for Monday to 7 for Sunday.' }) weekStart!: number;

  @Field(country, { nullable: true, about: 'For phones written without a country code.' })
  country!: string | null;

  @IntegerField({ min: 2, max: MAX_STATES, nullable: true, about: 'Null to follow the history.' })
  stateCount!: number | null;

  @NumberField({
    min: 0,
    list: true,
    about: 'Seconds of listening for each state above 0, rising.',
  })
  thresholds!: readonly number[];

  @ChoiceField(SILENT_WEEKS, { about: 'What a week with no row in a listening log means.' })
  silentWeeks!: Settings['silentWeeks'];

  @ObjectField(OtherAction, { list: true, about: 'Besides a call. The first is action 2.' })
  otherActions!: readonly OtherAction[];

  @ChoiceField(PLANNERS.map(({ name }) => name)) planner!: string;

  @MapField(['string', 'number'], {
    about: "The planner's own, as in the catalogue. A change of planner clears them.",
  })
  plannerOptions!: Settings['plannerOptions'];

  @NumberField({ min: 0.01, max: 0.999 }) discount!: number;
  @IntegerField({ min: 0 }) seed!: number;

  @NumberField({ min: 0, max: 1, about: 'The share of each list that is swapped at random.' })
  explore!: number;

  @IntegerField({ ...periods, about: 'Lists sat out after being reached.' }) cooldown!: number;
  @IntegerField({ ...periods, about: 'Periods from enrolment to a first call.' }) warmUp!: number;

  @IntegerField({
    ...periods,
    min: 1,
    nullable: true,
    about: 'How lately one must have been seen.',
  })
  seenWithin!: number | null;

  @IntegerField({ ...periods, min: 1, about: 'Unanswered listings in a row that start a rest.' })
  restAfter!: number;

  @IntegerField({ ...periods, about: 'Lists sat out in a rest.' }) restFor!: number;

  @IntegerField({ ...periods, min: 1, nullable: true, about: 'Periods from enrolment to the end.' })
  programLength!: number | null;

  @TextField({
    list: true,
    about: 'Trial arms that are never listed, besides any whose name says control. Empty for none.',
  })
  controlArms!: readonly string[];

  @BooleanField({
    about: 'Whether a scheduled retraining activates its model, unless it is shown worse.',
  })
  autoActivate!: boolean;
}

const nullIsChecked = { skipNullProperties: false };

export class NewProgram extends IntersectionType(Essentials, PartialType(Options, nullIsChecked)) {}

export class ProgramChange extends PartialType(NewProgram, nullIsChecked) {}

export class ProgramView extends IntersectionType(Essentials, Options) {
  @IdField() id!: string;
  @ChoiceField(['weeks', 'integers'], {
    nullable: true,
    about: 'Set by its first history or list.',
  })
  periods!: Program['periods'];
  @TextField({ nullable: true, about: 'Null if it counts in integers.' })
  currentPeriod!: string | null;
  @IdField({ nullable: true }) activeModelId!: string | null;
  @TimeField() createdAt!: Date;
}

export function programView(program: Program, now: Date): Plain<ProgramView> {
  const { id, name, settings, periods, activeModelId, createdAt } = program;
  const currentPeriod = periods === 'integers' ? null : labelOf(program, currentWeek(program, now));
  return { id, name, ...settings, periods, currentPeriod, activeModelId, createdAt };
}
