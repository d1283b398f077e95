import { levelOf } from '../../files/cells/text.js';
import type { Db } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import { PeriodBudget } from './period-budget.entity.js';
import type { Program } from './program.entity.js';
import type { Budget, SiteBudget } from './settings.js';

export function checkBudget({ budget, siteBudgets }: Budget): void {
  if (new Set(siteBudgets.map(({ site }) => levelOf(site))).size < siteBudgets.length) {
    throw invalid('siteBudgets', 'names one site twice');
  }
  const shared = siteBudgets.reduce((sum, site) => sum + site.budget, 0);
  if (shared > budget) {
    throw invalid(
      'siteBudgets',
      `adds up to ${shared}, which is more than the budget of ${budget}`,
    );
  }
}

/** Each site's usual share of another total. Rounding the running sum loses no call. */
export function scaledSiteBudgets(usual: Budget, budget: number): SiteBudget[] {
  const scaled = (calls: number): number => Math.round((calls * budget) / usual.budget);
  let sum = 0;
  return usual.siteBudgets.map(({ site, budget: calls }) => {
    sum += calls;
    return { site, budget: scaled(sum) - scaled(sum - calls) };
  });
}

/** The disjoint groups that a budget pays for. The last is everyone at a site that is not named. */
export function budgetGroups({ budget, siteBudgets }: Budget): {
  budgets: number[];
  groupOf: (site: string | null) => number;
} {
  const named = new Map(siteBudgets.map(({ site }, group) => [levelOf(site), group]));
  const budgets = siteBudgets.map((site) => site.budget);
  return {
    budgets: [...budgets, budgets.reduce((left, calls) => left - calls, budget)],
    groupOf: (site) => named.get(levelOf(site ?? '')) ?? named.size,
  };
}

export async function budgetFor(db: Db, program: Program, period: number): Promise<Budget> {
  const special = await db.findOneBy(PeriodBudget, { programId: program.id, period });
  const { budget, siteBudgets } = special ?? program.settings;
  return { budget, siteBudgets };
}
