import type { Outlook } from '../contracts/planner.js';
import type { Draw, Selection } from '../selection/selector.js';
import { conflictsOf, reportShares } from '../selection/shares/report.js';
import type { SharesReport } from '../selection/shares/report.js';
import { selectFairly } from '../selection/shares/select-fairly.js';
import type { Selector } from '../selection/shares/select-fairly.js';
import type { FairShares } from '../selection/shares/shares.js';
import { predictOutlook } from './predict-outlook.js';
import type { Predicting } from './predict-outlook.js';

const NO_OUTLOOK =
  'Without a model nobody can tell which group is worst off, so calls are divided in proportion ' +
  'to the people who are eligible.';

interface Known extends Predicting {
  /** If the planner found it already. */
  readonly outlook?: Outlook;
}

export interface FairList {
  readonly selection: Selection;
  readonly report: SharesReport;
  readonly conflicts: readonly string[];
}

/** A list under fair shares, set against the one that `select` makes without them. */
export function fairList(draw: Draw, shares: FairShares, known: Known, select: Selector): FairList {
  const outlook = known.outlook ?? predictOutlook(known);
  const fairDraw = { ...draw, shares, outlook, cohort: known.cohort, costs: known.costs };
  const selection = selectFairly(fairDraw, select);
  const report = reportShares(fairDraw, selection, select(draw));
  const conflicts = conflictsOf(shares, selection, report);
  if (shares.split === 'worst-off-first' && !outlook) conflicts.push(NO_OUTLOOK);
  return { selection, report, conflicts };
}
