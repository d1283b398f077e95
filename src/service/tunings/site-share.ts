import { levelOf } from '../../files/cells/text.js';
import { scaledSiteBudgets } from '../programs/budgets.js';
import type { Budget, SiteBudget } from '../programs/settings.js';

const callsFor = (budget: number, percent: number): number => Math.round((budget * percent) / 100);

function partFor({ siteBudgets }: Budget, site: string): SiteBudget | undefined {
  return siteBudgets.find((named) => levelOf(named.site) === levelOf(site));
}

export function hasSiteShare(given: Budget, site: string, percent: number): boolean {
  return partFor(given, site)?.budget === callsFor(given.budget, percent);
}

/** The same total, with `percent` of it for one site. The rest keeps its proportions. */
export function withSiteShare(usual: Budget, site: string, percent: number): Budget {
  const { budget, siteBudgets } = usual;
  const own = partFor(usual, site);
  const calls = callsFor(budget, percent);
  const rest = {
    budget: budget - (own?.budget ?? 0),
    siteBudgets: siteBudgets.filter((named) => named !== own),
  };
  const others = rest.budget > 0 ? scaledSiteBudgets(rest, budget - calls) : rest.siteBudgets;
  return { budget, siteBudgets: [{ site, budget: calls }, ...others] };
}
