import { observedSpan } from '../../engine/cohort/cohort.js';
import type { FairShares } from '../../engine/selection/shares/shares.js';
import { planInTasks } from '../../engine/workflows/plan.js';
import type { Plan } from '../../engine/workflows/plan.js';
import type { RunScore } from '../../engine/workflows/score-task.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import { budgetGroups } from '../programs/budgets.js';
import { plannerSettingsOf, rulesOf } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';
import type { Promised } from './promises.js';

/** What is known when a list is drawn. */
export interface Situation extends ProgramCohort {
  readonly period: number;
  readonly promises: readonly Promised[];
}

/** How some of a program's people are listed. */
export interface Policy {
  /** With the period's own budget. */
  readonly settings: Settings;
  readonly trained: TrainedModel | undefined;
  /** Not 0 for those whom it leaves alone. */
  readonly excluded: Uint8Array;
  readonly shares?: FairShares;
}

/** Calls a function once for each distinct label, of which millions of people share a few. */
function byLabel<T>(valueOf: (label: string | null) => T): (label: string | null) => T {
  const known = new Map<string | null, T>();
  return (label) => {
    const value = known.get(label) ?? valueOf(label);
    known.set(label, value);
    return value;
  };
}

/**
 * By position, the action that each promised person is owed. In a skipped period promises wait, but
 * what was already done keeps its place, and has the first claim on the budget.
 */
function promisedActions({ numbers, promises }: Situation, policy: Policy): Map<number, number> {
  const { budget } = policy.settings;
  const owed = new Map(promises.map((promise) => [promise.person, promise]));
  const done: [number, number][] = [];
  const due: [number, number][] = [];
  numbers.forEach((person, position) => {
    const promise = owed.get(person);
    if (!promise || policy.excluded[position]) return;
    if (promise.attempted) done.push([position, promise.action]);
    else if (budget > 0) due.push([position, promise.action]);
  });
  return new Map([...done, ...due]);
}

/** Counts back from the latest states: that a file is late, or that none has come, bars nobody. */
function seenWithinFor(
  { cohort, period }: Situation,
  { seenWithin }: Settings,
): number | undefined {
  if (seenWithin === null) return undefined;
  const latest = observedSpan(cohort)?.last;
  return latest === undefined ? undefined : seenWithin + period - 1 - latest;
}

export function draw(situation: Situation, policy: Policy, runScore: RunScore): Promise<Plan> {
  const { cohort, sites, period } = situation;
  const { settings, trained, excluded, shares } = policy;
  const { discount, explore, seed } = settings;
  const { budgets, groupOf } = budgetGroups(settings);
  const bySite = settings.siteBudgets.length > 0;
  const owed = promisedActions(situation, policy);
  const asked = {
    ...plannerSettingsOf(settings),
    ...rulesOf(settings),
    seenWithin: seenWithinFor(situation, settings),
    ...{ period, discount, explore, seed, excluded, shares },
    budget: bySite ? { budgets, group: Int32Array.from(sites, byLabel(groupOf)) } : settings.budget,
    promised: [...owed.keys()],
    promisedActions: owed,
  };
  return planInTasks(cohort, trained, asked, runScore);
}
