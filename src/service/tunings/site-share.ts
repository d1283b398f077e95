import { levelOf } from '../../files/cells/text.js';
import { scaledSiteBudgets } from '../programs/budgets.js';
import type { Budget } from '../programs/settings.js';

/** The same total, with `percent` of it for one site. The rest keeps its proportions. */
export function withSiteShare(usual: Budget, site: string, percent: number): Budget {
  const { budget, siteBudgets } = usual;
  const own = siteBudgets.find((named) => levelOf(named.site) === levelOf(site));
  const calls = Math.round((budget * percent) / 100);
  const rest = {
    budget: budget - (own?.budget ?? 0),
    siteBudgets: siteBudgets.filter((named) => named !== own),
  };
  const others = rest.budget > 0 ? scaledSiteBudgets(rest, budget - calls) : rest.siteBudgets;
  return { budget, siteBudgets: [{ site, budget: calls }, ...others] };
}
