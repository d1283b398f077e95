import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { lastSeenRow } from '../cohort/history.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import type { Planner, Situation, Valuation } from '../contracts/planner.js';
import { sum } from '../numeric/statistics.js';
import { whittle } from '../planners/whittle.js';
import { eligibility, Standing } from '../selection/eligibility.js';
import type { Rules } from '../selection/eligibility.js';
import { reasonText, recentEngagement } from '../selection/reason.js';
import type { Reason } from '../selection/reason.js';
import { select } from '../selection/selector.js';
import type { Quotas, Selection } from '../selection/selector.js';
import { choosePlanner } from './planner-choice.js';
import type { PlannerSettings } from './planner-choice.js';
import { groundsFor } from './reasons.js';
import { scoreInTasks } from './score-task.js';
import type { RunScore } from './score-task.js';
import { checkSettings, DEFAULT_DISCOUNT } from './settings.js';
import { plannerAtHand } from './stand-in.js';
import type { TrainedModel } from './trained-model.js';

export interface PlanSettings extends Rules, PlannerSettings {
  readonly budget: number | Quotas;
  /** The period of the calls: by default, the one after the latest state. */
  readonly period?: number;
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
  /** The planner that ranked, which is a stand-in where the one asked for lacked what it needs. */
  readonly planner: string;
  readonly entries: readonly Entry[];
  /** Everyone's score now, and in each state, shape [person][state]. */
  readonly values: Float64Array;
  readonly indices: Float64Array;
  /** The model's own warnings are in its report. */
  readonly warnings: readonly string[];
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
interface Groundwork extends Situation {
  readonly trained?: TrainedModel;
  readonly settings: PlanSettings;
  readonly planner: Planner;
  /** Why it is not the planner that was asked for. */
  readonly excuse?: string;
  /** The last period with a state. */
  readonly latest?: number;
}

function prepare(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: PlanSettings,
): Groundwork {
  const { budget, seed = 0 } = settings;
  checkSettings({ ...settings, budget: typeof budget === 'number' ? budget : undefined });
  const latest = observedSpan(cohort)?.last;
  const period = settings.period ?? (latest ?? -1) + 1;
  const discount = settings.discount ?? trained?.report.discount ?? DEFAULT_DISCOUNT;
  const total = typeof budget === 'number' ? budget : sum(budget.budgets);
  const asked = choosePlanner(settings, { budget: total, stateCount: cohort.stateCount });
  const standing = eligibility(cohort, period, settings);
  const situation = { cohort, model: trained?.model, standing, period, discount, seed };
  return { ...situation, ...plannerAtHand(asked, cohort, trained), trained, settings, latest };
}

function listBy(valuation: Valuation, groundwork: Groundwork): Plan {
  const { cohort, period, seed, trained, settings, excuse, planner, latest } = groundwork;
  const { budget, promised, explore = 0 } = settings;
  const { values } = valuation;
  const lottery = planner.ground === 'random';
  const selection = select({
    values,
    standing: groundwork.standing,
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
  if (excuse !== undefined) warnings.push(excuse);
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
  const groundwork = prepare(cohort, trained, settings);
  return listBy(groundwork.planner.value(groundwork), groundwork);
}

/** The same list as `plan` makes, with the model's scoring handed out in tasks. */
export async function planInTasks(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: PlanSettings,
  runScore: RunScore,
): Promise<Plan> {
  const groundwork = prepare(cohort, trained, settings);
  const { planner, model } = groundwork;
  if (planner !== whittle || !model) return listBy(planner.value(groundwork), groundwork);
  return listBy(await scoreInTasks(groundwork, model, runScore), groundwork);
}
