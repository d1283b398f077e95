import { plannerNamed } from '../catalogue.js';
import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { lastSeenRow } from '../cohort/history.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import type { Planner, Situation, Valuation } from '../contracts/planner.js';
import { InputError } from '../input-error.js';
import { random } from '../planners/random.js';
import { whittle } from '../planners/whittle.js';
import { eligibility, Standing } from '../selection/eligibility.js';
import type { Rules } from '../selection/eligibility.js';
import { reasonText, recentEngagement } from '../selection/reason.js';
import type { Reason } from '../selection/reason.js';
import { select } from '../selection/selector.js';
import type { Quotas, Selection } from '../selection/selector.js';
import { groundsFor } from './reasons.js';
import { scoreInTasks } from './score-task.js';
import type { RunScore } from './score-task.js';
import { checkSettings, DEFAULT_DISCOUNT } from './settings.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

export interface PlanSettings extends Rules {
  readonly budget: number | Quotas;
  /** The period of the calls: by default, the one after the latest state. */
  readonly period?: number;
  readonly planner?: string;
  /** By default, the model's. */
  readonly discount?: number;
  readonly explore?: number;
  readonly seed?: number;
  /** People owed a call, as positions in the cohort. */
  readonly promised?: readonly number[];
}

export interface Entry {
  /** From 1. */
  readonly rank: number;
  /** The position of `id` in the cohort. */
  readonly person: number;
  readonly id: string;
  /** In the period before the list's; null if it was not observed. */
  readonly state: number | null;
  /** The score that was ranked. */
  readonly index: number;
  readonly propensity: number;
  readonly reason: Reason;
  readonly reasonText: string;
}

/** Arrays follow the cohort's order of people. */
export interface Plan extends Pick<Selection, 'listed' | 'propensity' | 'standing'> {
  readonly period: number;
  /** The planner that ranked, which is `random` where the one asked for had no model to use. */
  readonly planner: string;
  readonly entries: readonly Entry[];
  /** Everyone's score now, and in each state, shape [person][state]. */
  readonly values: Float64Array;
  readonly indices: Float64Array;
  /** The model's own warnings are in its report. */
  readonly warnings: readonly string[];
}

function plannerFor(asked: Planner, cohort: Cohort, trained?: TrainedModel): Planner {
  if (asked.needs.length === 0) return asked;
  if (!trained || !asked.needs.every((need) => need in trained.model)) return random;
  const fault = misfit(trained, cohort);
  if (fault) throw new InputError(fault);
  return asked;
}

function budgetWarnings(
  { listed, unspent, overspent }: Selection,
  budget: number | Quotas,
): string[] {
  const short =
    typeof budget === 'number'
      ? `The budget is ${budget}, but only ${listed.length} people are eligible, so all of them are listed.`
      : `Some budgets are above the number of eligible people, so all of those are listed. Calls left over: ${unspent}.`;
  return [
    ...(unspent > 0 ? [short] : []),
    ...(overspent > 0 ? [`Promised calls exceed the budget by ${overspent}. All are listed.`] : []),
  ];
}

/** What is settled before anyone is valued. */
interface Brief extends Situation {
  readonly trained?: TrainedModel;
  readonly settings: PlanSettings;
  readonly asked: Planner;
  readonly planner: Planner;
  /** The last period with a state. */
  readonly latest?: number;
}

function briefOf(cohort: Cohort, trained: TrainedModel | undefined, settings: PlanSettings): Brief {
  const { budget, seed = 0 } = settings;
  checkSettings({ ...settings, budget: typeof budget === 'number' ? budget : undefined });
  const latest = observedSpan(cohort)?.last;
  const period = settings.period ?? (latest ?? -1) + 1;
  const discount = settings.discount ?? trained?.report.discount ?? DEFAULT_DISCOUNT;
  const asked = plannerNamed(settings.planner ?? whittle.name);
  const planner = plannerFor(asked, cohort, trained);
  const situation = { cohort, model: trained?.model, period, discount, seed };
  return { ...situation, trained, settings, asked, planner, latest };
}

function listBy(valuation: Valuation, brief: Brief): Plan {
  const { cohort, period, seed, trained, settings, asked, planner, latest } = brief;
  const { budget, promised, explore = 0 } = settings;
  const { values } = valuation;
  const lottery = planner.ground === 'random';
  const eligible = eligibility(cohort, period, settings);
  const selection = select({
    values,
    standing: eligible,
    budget,
    explore,
    lottery,
    promised,
    seed,
    period,
  });
  const { listed, propensity, standing } = selection;

  const groundOf = groundsFor(listed, cohort, period, planner, trained);
  const entries = listed.map((person, place): Entry => {
    const recent = recentEngagement(cohort, person, period);
    const reason: Reason = {
      recent,
      ground: standing[person] === Standing.promised ? { kind: 'promised' } : groundOf(person),
    };
    const row = lastSeenRow(cohort.history, person, period - 1);
    return {
      rank: place + 1,
      person,
      id: cohort.ids[person],
      state:
        row >= 0 && cohort.history.period[row] === period - 1 ? cohort.history.state[row] : null,
      index: values[person],
      propensity: propensity[person],
      reason,
      reasonText: reasonText(reason, periodUnit(cohort.calendar)),
    };
  });

  const warnings = [...valuation.warnings, ...budgetWarnings(selection, budget)];
  if (planner !== asked)
    warnings.push('No model has learned from calls yet, so this list is drawn at random.');
  if (latest !== undefined && latest < period - 1) {
    warnings.push(
      `The latest states are from ${periodLabel(latest, cohort.calendar)}, so this list rests on older data.`,
    );
  }
  const size = cohort.stateCount;
  const indices =
    valuation.byState ??
    new Float64Array(values.length * size).map((_, slot) => values[Math.floor(slot / size)]);
  return {
    period,
    planner: planner.name,
    entries,
    listed,
    propensity,
    standing,
    values,
    indices,
    warnings,
  };
}

/** Makes a period's call list. With no model to rank by, it lists at random and says so. */
export function plan(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: PlanSettings,
): Plan {
  const brief = briefOf(cohort, trained, settings);
  return listBy(brief.planner.value(brief), brief);
}

/** The same list as `plan` makes, with the model's scoring handed out in tasks. */
export async function planInTasks(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: PlanSettings,
  runScore: RunScore,
): Promise<Plan> {
  const brief = briefOf(cohort, trained, settings);
  const { planner, model } = brief;
  if (planner !== whittle || !model) return listBy(planner.value(brief), brief);
  return listBy(await scoreInTasks(brief, model, runScore), brief);
}
