import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { CALL, lastSeenRow } from '../cohort/history.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { CALLS_ONLY } from '../contracts/planner.js';
import type { Planner, Situation, Valuation } from '../contracts/planner.js';
import { sum } from '../numeric/statistics.js';
import { whittle } from '../planners/whittle.js';
import { selectActions } from '../selection/action-selector.js';
import { eligibility, Standing } from '../selection/eligibility.js';
import type { Rules } from '../selection/eligibility.js';
import { reasonText, recentEngagement } from '../selection/reason.js';
import type { Ground, Reason } from '../selection/reason.js';
import { select } from '../selection/selector.js';
import type { Quotas, Selection } from '../selection/selector.js';
import type { SharesReport } from '../selection/shares/report.js';
import type { Selector } from '../selection/shares/select-fairly.js';
import type { FairShares } from '../selection/shares/shares.js';
import { forActions } from './action-models.js';
import { fairList } from './fair-list.js';
import type { FairList } from './fair-list.js';
import {
  budgetWarnings,
  eligibilityWarnings,
  harmWarnings,
  spendingWarnings,
} from './plan-warnings.js';
import { choosePlanner } from './planner-choice.js';
import type { PlannerSettings } from './planner-choice.js';
import { groundsFor } from './reasons.js';
import { scoreInTasks } from './score-task.js';
import type { RunScore } from './score-task.js';
import { checkSettings, DEFAULT_DISCOUNT } from './settings.js';
import { sparing, withheldActions } from './sparing.js';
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
  /** What is owed to those of them who are owed another action. */
  readonly promisedActions?: ReadonlyMap<number, number>;
  /** Divides the whole budget anew. */
  readonly shares?: FairShares;
}

export interface Entry {
  /** From 1. */
  readonly rank: number;
  /** The position of `id` in the cohort. */
  readonly person: number;
  readonly id: string;
  /** In the period before the list's; null if it was not observed. */
  readonly state: number | null;
  /** 1 for a call, 2 and up for a program's other actions. */
  readonly action: number;
  /** The score that was ranked, and the chance of being listed: both for that action. */
  readonly index: number;
  readonly propensity: number;
  readonly reason: Reason;
  readonly reasonText: string;
}

/** Arrays follow the cohort's order of people. */
export interface Plan extends Pick<
  Selection,
  'listed' | 'actions' | 'propensity' | 'otherPropensities' | 'standing'
> {
  readonly period: number;
  /** The planner that ranked, which is a stand-in where the one asked for lacked what it needs. */
  readonly planner: string;
  readonly entries: readonly Entry[];
  /** Everyone's score now, and in each state, shape [person][state]. */
  readonly values: Float64Array;
  readonly indices: Float64Array;
  /** What fair shares did, if there were any. */
  readonly shares?: SharesReport;
  /** The model's own warnings are in its report. */
  readonly warnings: readonly string[];
}

/** What is settled before anyone is valued. */
interface Groundwork extends Situation {
  readonly trained?: TrainedModel;
  readonly settings: PlanSettings;
  readonly planner: Planner;
  /** How it differs from what was asked for. */
  readonly excuse?: string;
  /** The last period with a state. */
  readonly latest?: number;
}

/** Where a call finds the state, the latest states come from a list that has been made already. */
function hasCalls({ history }: Cohort, period?: number): boolean {
  return history.action.some((action, row) => action > 0 && history.period[row] === period);
}

function prepare(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: PlanSettings,
): Groundwork {
  const { budget, seed = 0, costs = CALLS_ONLY, plannerOptions = {} } = settings;
  checkSettings({ ...settings, budget: typeof budget === 'number' ? budget : undefined });
  const latest = observedSpan(cohort)?.last;
  const discount = settings.discount ?? trained?.report.discount ?? DEFAULT_DISCOUNT;
  const total = typeof budget === 'number' ? budget : sum(budget.budgets);
  // A lean or skipped period is no reason to refuse a planner.
  const ample = Math.max(total, ...costs);
  const asked = choosePlanner(settings, { budget: ample, stateCount: cohort.stateCount });
  const { seenOnContact } = asked.planner;
  const period =
    settings.period ?? (latest ?? -1) + 1 + +(seenOnContact === true && hasCalls(cohort, latest));
  const atHand = plannerAtHand(asked, cohort, trained, Object.keys(plannerOptions));
  const pausedActions = withheldActions(trained?.report, settings.pausedActions);
  const model = trained && forActions(trained.model, costs.length, pausedActions);
  const eligible = eligibility(
    cohort,
    period,
    seenOnContact ? { ...settings, seenWithin: undefined } : settings,
  );
  const standing = sparing(eligible, { cohort, model, trained, period, costs }, pausedActions);
  const situation = { cohort, model, standing, period, discount, seed, budget: total };
  const wantsOutlook = !!settings.shares;
  return {
    ...atHand,
    ...situation,
    wantsOutlook,
    trained,
    settings: { ...settings, pausedActions },
    latest,
  };
}

function groundOf({ lottery }: Valuation, { planner }: Groundwork): Planner['ground'] {
  return lottery ? 'random' : planner.ground;
}

function selectBy(
  valuation: Valuation,
  groundwork: Groundwork,
): Pick<FairList, 'selection'> & Partial<FairList> {
  const { values, byAction, outlook } = valuation;
  const { standing, costs, seed, period, settings } = groundwork;
  const { budget, promised, promisedActions, pausedActions, shares, explore = 0 } = settings;
  const lottery = groundOf(valuation, groundwork) === 'random';
  const draw = { values, standing, budget, explore, lottery, promised, seed, period };
  const selector: Selector =
    costs.length === CALLS_ONLY.length
      ? select
      : (one) => selectActions({ ...one, byAction, costs, pausedActions, promisedActions });
  return shares
    ? fairList(draw, shares, { ...groundwork, outlook }, selector)
    : { selection: selector(draw) };
}

const CERTAIN_GROUNDS = new Map<number, Ground>([
  [Standing.promised, { kind: 'promised' }],
  [Standing.due, { kind: 'turn' }],
]);

function entriesOf(selection: Selection, valuation: Valuation, groundwork: Groundwork): Entry[] {
  const { cohort, period, trained, costs } = groundwork;
  const { listed, actions, standing, propensity, otherPropensities = [] } = selection;
  const { values, byAction } = valuation;
  const chances = [propensity, ...otherPropensities];
  const whyListed = groundsFor(listed, cohort, period, groundOf(valuation, groundwork), trained);
  return listed.map((person, place): Entry => {
    const action = actions[person];
    const recent = recentEngagement(cohort, person, period);
    const certain = CERTAIN_GROUNDS.get(standing[person]);
    const reason: Reason = { recent, ground: certain ?? whyListed(person, action) };
    const row = lastSeenRow(cohort.history, person, period - 1);
    return {
      rank: place + 1,
      person,
      id: cohort.ids[person],
      state:
        row >= 0 && cohort.history.period[row] === period - 1 ? cohort.history.state[row] : null,
      action,
      index: byAction && action > CALL ? byAction[person * costs.length + action] : values[person],
      propensity: chances[action - 1][person],
      reason,
      reasonText: reasonText(reason, periodUnit(cohort.calendar), action),
    };
  });
}

function listBy(valuation: Valuation, groundwork: Groundwork): Plan {
  const { cohort, period, trained, settings, excuse, planner, latest, costs } = groundwork;
  const { values } = valuation;
  const { selection, report, conflicts = [] } = selectBy(valuation, groundwork);
  const { listed, actions, propensity, otherPropensities, standing } = selection;

  const guide = planner.needs.length > 0 ? trained : undefined;
  const warnings = [
    ...valuation.warnings,
    ...conflicts,
    ...eligibilityWarnings(groundwork.standing, cohort),
    ...harmWarnings(selection),
    ...(otherPropensities
      ? spendingWarnings(selection, { ...settings, costs }, guide)
      : budgetWarnings(selection, settings.budget)),
  ];
  if (excuse !== undefined) warnings.push(excuse);
  if (latest !== undefined && latest < period - 1 && !planner.seenOnContact) {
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
    entries: entriesOf(selection, valuation, groundwork),
    listed,
    actions,
    propensity,
    ...(otherPropensities && { otherPropensities }),
    standing,
    values,
    indices,
    ...(report && { shares: report }),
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
