import { multiRowOffset } from '../bandit/multi-arms.js';
import { batchesOfPeople, subCohort } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import { allTransitions } from '../contracts/model.js';
import type { Situation } from '../contracts/planner.js';
import { beliefs } from '../planners/belief.js';
import type { Draw, Selection } from '../selection/selector.js';
import { conflictsOf, reportShares } from '../selection/shares/report.js';
import type { SharesReport } from '../selection/shares/report.js';
import { selectFairly } from '../selection/shares/select-fairly.js';
import type { Selector } from '../selection/shares/select-fairly.js';
import type { FairShares, Outlook } from '../selection/shares/shares.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

const NO_OUTLOOK =
  'Without a model nobody can tell which group is worst off, so calls are divided in proportion ' +
  'to the people who are eligible.';

interface Known extends Pick<Situation, 'cohort' | 'model' | 'period' | 'costs'> {
  readonly trained?: TrainedModel;
}

/** What a calibrated model expects of everyone in the period of the calls. */
function outlookOf({ cohort, model, trained, period, costs }: Known): Outlook | undefined {
  // A planner that needs no model makes its list even if the program's no longer fits.
  if (!model?.transitions || (trained && misfit(trained, cohort))) return undefined;
  const size = cohort.stateCount;
  const [without, ...gains] = costs.map(() => new Float64Array(cohort.ids.length));
  for (const people of batchesOfPeople(cohort)) {
    const few = subCohort(cohort, people);
    const arms = allTransitions(model, few, everyoneAt(few, period - 1));
    const expected = (slot: number, action: number): number => {
      const row = multiRowOffset(arms, Math.floor(slot / size), action, slot % size);
      let total = 0;
      for (let to = 1; to < size; to++) total += to * arms.chances[row + to];
      return total / (size - 1);
    };
    const known = Math.min(costs.length, arms.actionCount);
    beliefs(few, arms, period - 1).forEach((chance, slot) => {
      const person = people[Math.floor(slot / size)];
      const passive = expected(slot, 0);
      without[person] += chance * passive;
      for (let action = 1; action < known; action++) {
        gains[action - 1][person] += chance * (expected(slot, action) - passive);
      }
    });
  }
  return { without, gains };
}

export interface FairList {
  readonly selection: Selection;
  readonly report: SharesReport;
  readonly conflicts: readonly string[];
}

/** A list under fair shares, set against the one that `select` makes without them. */
export function fairList(draw: Draw, shares: FairShares, known: Known, select: Selector): FairList {
  const outlook = outlookOf(known);
  const fairDraw = { ...draw, shares, outlook, cohort: known.cohort, costs: known.costs };
  const selection = selectFairly(fairDraw, select);
  const report = reportShares(fairDraw, selection, select(draw));
  const conflicts = conflictsOf(shares, selection, report);
  if (shares.split === 'worst-off-first' && !outlook) conflicts.push(NO_OUTLOOK);
  return { selection, report, conflicts };
}
