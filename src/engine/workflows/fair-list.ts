import { batchCohort, batchesOfPeople } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import { allTransitions } from '../contracts/model.js';
import type { Outlook, Situation } from '../contracts/planner.js';
import { beliefs } from '../planners/belief.js';
import { joinOutlooks, outlookOf } from '../planners/outlook.js';
import type { Draw, Selection } from '../selection/selector.js';
import { conflictsOf, reportShares } from '../selection/shares/report.js';
import type { SharesReport } from '../selection/shares/report.js';
import { selectFairly } from '../selection/shares/select-fairly.js';
import type { Selector } from '../selection/shares/select-fairly.js';
import type { FairShares } from '../selection/shares/shares.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

const NO_OUTLOOK =
  'Without a model nobody can tell which group is worst off, so calls are divided in proportion ' +
  'to the people who are eligible.';

interface Known extends Pick<Situation, 'cohort' | 'model' | 'period' | 'costs'> {
  readonly trained?: TrainedModel;
  /** If the planner found it already. */
  readonly outlook?: Outlook;
}

function predictOutlook({ cohort, model, trained, period, costs }: Known): Outlook | undefined {
  // A planner that needs no model makes its list even if the program's no longer fits.
  if (!model?.transitions || (trained && misfit(trained, cohort))) return undefined;
  const batches = batchesOfPeople(cohort).map((people) => {
    const few = batchCohort(cohort, people);
    const arms = allTransitions(model, few, everyoneAt(few, period - 1));
    return outlookOf(arms, beliefs(few, arms, period - 1), costs.length);
  });
  return joinOutlooks(batches, costs.length);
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
