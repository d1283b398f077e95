import { observedSpan } from '../../engine/cohort/cohort.js';
import { CALL } from '../../engine/cohort/history.js';
import type { FairShares } from '../../engine/selection/shares/shares.js';
import { planInTasks } from '../../engine/workflows/plan.js';
import type { Plan } from '../../engine/workflows/plan.js';
import type { RunScore } from '../../engine/workflows/score-task.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import { isOwed } from '../callable/claims.js';
import type { Claims } from '../callable/claims.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import { budgetGroups } from '../programs/budgets.js';
import { plannerSettingsOf, rulesOf, seenWithinFor } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';

/** What is known when a list is drawn. */
export interface Situation extends ProgramCohort {
  readonly period: number;
  readonly claims: Claims;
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
function promisedActions({ numbers, claims }: Situation, policy: Policy): Map<number, number> {
  const done: [number, number][] = [];
  const due: [number, number][] = [];
  numbers.forEach((person, position) => {
    if (!isOwed(claims, person) || policy.excluded[position]) return;
    const attempt = claims.attempts.get(person);
    if (attempt) done.push([position, attempt.action]);
    else if (policy.settings.budget > 0 && !claims.promisedLater.has(person))
      due.push([position, CALL]);
  });
  return new Map([...done, ...due]);
}

export function draw(situation: Situation, policy: Policy, runScore: RunScore): Promise<Plan> {
  const { cohort, numbers, sites, period, claims } = situation;
  const { settings, trained, excluded, shares } = policy;
  const { discount, explore, seed } = settings;
  const { budgets, groupOf } = budgetGroups(settings);
  const bySite = settings.siteBudgets.length > 0;
  const owed = promisedActions(situation, policy);
  const asked = {
    ...plannerSettingsOf(settings),
    ...rulesOf(settings),
    seenWithin: seenWithinFor(settings, period, observedSpan(cohort)?.last),
    promisedLater: Uint8Array.from(numbers, (person) => +claims.promisedLater.has(person)),
    ...{ period, discount, explore, seed, excluded, shares },
    budget: bySite ? { budgets, group: Int32Array.from(sites, byLabel(groupOf)) } : settings.budget,
    promised: [...owed.keys()],
    promisedActions: owed,
  };
  return planInTasks(cohort, trained, asked, runScore);
}
