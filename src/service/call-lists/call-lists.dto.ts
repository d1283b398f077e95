import { LIST_STATUSES } from '../listings/call-list.entity.js';
import type { CallList } from '../listings/call-list.entity.js';
import { WITHDRAWALS } from '../listings/entry.entity.js';
import { STANDING_NAMES } from '../listings/standings.js';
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
import { PageQuery } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { labelOf, PeriodField } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { OtherAction, SiteBudget } from '../programs/programs.dto.js';

const optional = true;
const nullable = true;

export class NewCallList {
  @PeriodField({
    optional,
    about: 'By default, the period after the latest state, or this week if that has passed.',
  })
  period?: string | number;
  @BooleanField({ optional, about: 'Callers do not see it until it is published.' })
  draft?: boolean;
  @BooleanField({ optional, about: "Draw again in place of the period's list, keeping outcomes." })
  replace?: boolean;
}

export class CallListQuery extends PageQuery {
  @ChoiceField(LIST_STATUSES, { optional }) status?: string;
  @PeriodField({ optional }) period?: string;
  @BooleanField({ optional, about: "Whether it is this week's list, a later one or a draft." })
  open?: boolean;
}

export class CallListView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField({ about: "The week's first day, or the integer." }) period!: string;
  @ChoiceField(LIST_STATUSES) status!: string;
  @IdField({ nullable }) modelId!: string | null;
  @TextField({ about: 'It is "random" where there was no model to use.' }) planner!: string;
  @IntegerField() budget!: number;
  @ObjectField(SiteBudget, { list: true }) siteBudgets!: readonly SiteBudget[];
  @ObjectField(OtherAction, { list: true }) otherActions!: readonly OtherAction[];
  @IntegerField() seed!: number;
  @MapField(null, { about: "The program's other settings at the time." }) settings!: object;
  @TextField({ nullable, about: 'The last period whose states it used.' })
  dataThrough!: string | null;
  @TextField({ list: true }) warnings!: readonly string[];
  @MapField(['number'], { about: 'How many people had each standing in the draw.' })
  standings!: Readonly<Record<string, number>>;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
  @TimeField({ nullable }) publishedAt!: Date | null;
  @TimeField({ nullable, about: 'When it was first printed or exported.' })
  exportedAt!: Date | null;
}

export function callListView(list: CallList, program: Program): Plain<CallListView> {
  const { id, programId, status, modelId, planner, warnings, standings, dataThrough } = list;
  const { createdBy, createdAt, publishedAt, exportedAt } = list;
  const { budget, siteBudgets, seed, ...settings } = list.settings;
  return {
    id,
    programId,
    period: labelOf(program, list.period),
    status,
    modelId,
    planner,
    budget,
    siteBudgets,
    otherActions: settings.otherActions,
    seed,
    settings,
    warnings,
    standings,
    dataThrough: dataThrough === null ? null : labelOf(program, dataThrough),
    createdBy,
    createdAt,
    publishedAt,
    exportedAt,
  };
}

export class StandingView {
  @BooleanField() listed!: boolean;
  @ChoiceField(STANDING_NAMES) standing!: string;
  @TextField() explanation!: string;
  @IntegerField({ about: '0 if not listed, 1 for a call, 2 and up for the others.' })
  action!: number;
  @NumberField({
    about: 'Their chance, fixed before the draw, of that action; if not listed, of any.',
  })
  propensity!: number;
  @NumberField({ nullable, about: 'The score that was ranked.' }) index!: number | null;
  @IdField({ nullable }) entryId!: string | null;
  @IntegerField({ nullable }) rank!: number | null;
  @ChoiceField(WITHDRAWALS, { nullable }) withdrawnFor!: string | null;
}

class Work {
  @IntegerField({ about: 'Including those withdrawn.' }) listed!: number;
  @IntegerField() withdrawn!: number;
  @IntegerField({ about: 'Has an outcome.' }) attempted!: number;
  @IntegerField() reached!: number;
  @IntegerField({ about: 'Neither withdrawn nor attempted.' }) toCall!: number;
}

class SiteWork extends Work {
  @TextField({ nullable }) site!: string | null;
}

class CallerWork extends Work {
  @IdField({ nullable, about: 'Null for entries with no caller.' }) callerId!: string | null;
  @TextField({ nullable }) caller!: string | null;
}

class ActionWork extends Work {
  @IntegerField() action!: number;
}

class WithdrawalCount {
  @ChoiceField(WITHDRAWALS) cause!: string;
  @IntegerField() people!: number;
}

export class ListProgress {
  @IntegerField({ about: 'Put on the list since the draw, and not withdrawn.' }) added!: number;
  @ObjectField(WithdrawalCount, { list: true }) withdrawals!: WithdrawalCount[];
  @ObjectField(ActionWork, { list: true }) actions!: ActionWork[];
  @ObjectField(Work) total!: Work;
  @ObjectField(SiteWork, { list: true }) sites!: SiteWork[];
  @ObjectField(CallerWork, { list: true }) callers!: CallerWork[];
}
