import { someOf } from '../../engine/selection/shares/report.js';
import type { SharesReport } from '../../engine/selection/shares/report.js';
import type { FairShares } from '../../engine/selection/shares/shares.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import type { Db } from '../platform/database/sql.js';
import type { Settings } from '../programs/settings.js';
import { DEFAULT_SHARE_RULES, ListShares } from './fair-shares.entity.js';
import type { ShareRules } from './fair-shares.entity.js';
import { groupsOf } from './grouping.js';
import { rotaFor } from './routes.js';
import type { PlannedRota } from './routes.js';
import { changesLists, shareRulesOf } from './rules.js';

/** A program's fair shares, as they bear on one list. */
export interface Sharing {
  readonly rules?: ShareRules;
  readonly shares?: FairShares;
  readonly planned?: PlannedRota;
  readonly warnings: readonly string[];
}

interface Occasion {
  readonly data: ProgramCohort;
  readonly period: number;
  /** With the period's own budget. */
  readonly settings: Settings;
  readonly inTrial: boolean;
}

function neverVisited(planned?: PlannedRota): string[] {
  const names = planned?.visits(0).sites.flatMap(({ name, chance }) => (chance > 0 ? [] : name));
  if (!names?.length) return [];
  return [`The rota has no turn for ${someOf(names)}, as other sites need more. Add a team.`];
}

/** A list is made whatever has changed since the rules were set, and says what it left out. */
export async function sharingFor(db: Db, programId: string, occasion: Occasion): Promise<Sharing> {
  const { data, period, settings, inTrial } = occasion;
  const asked = await shareRulesOf(db, programId);
  if (!changesLists(asked) || settings.budget === 0) return { warnings: [] };
  if (inTrial) return { warnings: ['Fair shares do not apply while a trial sets the budgets.'] };

  const clashes = asked.groupBy !== 'site' && settings.siteBudgets.length > 0;
  const grouped = clashes ? undefined : groupsOf(data, asked, settings);
  const { longestWait, routes, teams } = asked;
  const rules = grouped ? asked : { ...DEFAULT_SHARE_RULES, longestWait, routes, teams };
  const groups = grouped ?? groupsOf(data, rules, settings);
  const planned = routes.length > 0 ? await rotaFor(data, rules, settings, period) : undefined;
  const why = clashes ? 'some sites have budgets of their own' : 'it is not a usable column';
  return {
    rules,
    planned,
    shares: groups && {
      ...groups,
      split: rules.split,
      longestWait: longestWait ?? undefined,
      rota: planned?.rota,
    },
    warnings: [
      ...(grouped ? [] : [`The calls were not divided by ${asked.groupBy}, because ${why}.`]),
      ...neverVisited(planned),
    ],
  };
}

export async function keepShares(
  tx: Db,
  callListId: string,
  { rules, planned }: Sharing,
  made: { readonly report?: SharesReport; readonly trained?: TrainedModel },
): Promise<void> {
  if (!rules || !made.report) return;
  const { total, groups, turn = 0 } = made.report;
  const callsHelp = made.trained?.report.evaluation?.callsHelp ?? false;
  const visits = planned?.visits(turn) ?? { routes: [], sites: [] };
  await tx.save(ListShares, { callListId, rules, report: { total, groups, callsHelp, ...visits } });
}
