import type { Cohort } from '../../cohort/cohort.js';
import { featuresAt, withFixed } from '../../cohort/covariates.js';
import { periodLabel } from '../../cohort/periods.js';
import type { Range } from '../../evaluation/audit/range.js';
import { attentionOf } from '../../evaluation/audit/equity.js';
import { membersOf } from '../../evaluation/groups.js';
import type { Balance, Split } from '../../evaluation/trials/balance.js';
import { dropsOf, observedPeriods } from '../../evaluation/trials/drops.js';
import { InputError } from '../../input-error.js';
import { sum } from '../../numeric/statistics.js';
import { assessTrial } from '../../validity/assess-trial.js';
import type { ArmResult } from '../../validity/assess-trial.js';
import { quoted } from './scope.js';
import type { Scope } from './scope.js';
import type { Records } from './settings.js';

export interface ArmCounts {
  readonly trialArm: string;
  readonly people: number;
  /** Those with a baseline state and a period after it. The counts below are of them. */
  readonly analysed: number;
  readonly calls: number;
  /** People whose baseline is an earlier or a later state, as they had none at the start. */
  readonly otherBaseline: number;
  /** People who were called before their baseline. */
  readonly calledFirst: number;
  /** People with a missing period, which took their last state, and the share of such periods. */
  readonly withGaps: number;
  readonly missingShare: number;
}

/** How a trial was run. */
export interface TrialDesign {
  readonly control: string;
  /** The baseline period, and the last one analysed. */
  readonly start: string;
  readonly end: string;
  /** Whether it is planned to run past `end`. */
  readonly interim: boolean;
  /** People in no arm. */
  readonly outside: number;
  readonly arms: readonly ArmCounts[];
  readonly balance: Balance;
  /** The column by which whole groups were assigned, if they were. Errors are clustered by it. */
  readonly assignedBy?: string;
  /** Why no arm is compared, if none is. */
  readonly obstacle?: string;
}

export interface TrialFindings {
  readonly trial: readonly ArmResult[];
  readonly trialDesign: TrialDesign;
}

function splitOf(
  { cohort: { trialArm: arms } }: Scope,
  control: string,
  planned?: readonly string[],
): Split {
  if (!arms) {
    throw new InputError(
      `There is no control arm "${control}", as nobody has a trial arm. Add a trial_arm column to the beneficiaries.`,
    );
  }
  const found = membersOf(
    arms.codes.map((code) => code + 1),
    arms.levels.length + 1,
  );
  const names = planned ?? arms.levels;
  if (!names.includes(control)) {
    throw new InputError(
      `There is no trial arm "${control}" to be the control. The arms are ${quoted(names)}.`,
    );
  }
  if (names.length < 2) {
    throw new InputError(
      `The control "${control}" is the only trial arm, so there is no arm to compare with it.`,
    );
  }
  const members = names.map((name) =>
    arms.levels.includes(name) ? found[arms.levels.indexOf(name) + 1] : new Int32Array(0),
  );
  return { names, members, control: names.indexOf(control) };
}

/** Refuses a trial that has no states after its start, which is no fault of any arm. */
export function checkHasResults(cohort: Cohort, range: Range): void {
  if (observedPeriods(cohort, range).length > 0) return;
  const first = periodLabel(range.start + 1, cohort.calendar);
  throw new InputError(
    `The trial has no results yet. Analyse it once the states of ${first} or later are in.`,
  );
}

export function trialOf(scope: Scope, control: string, planned: Records['trial']): TrialFindings {
  const end = Math.min(scope.range.end, scope.cutoff, planned?.end ?? Infinity);
  const range: Range = { start: planned?.start ?? scope.range.start, end };
  // A later value could be a result of the trial.
  const cohort = withFixed(scope.cohort, featuresAt(scope.cohort, range.start));
  const assigned = splitOf(scope, control, planned?.arms);
  checkHasResults(cohort, range);
  const drops = dropsOf(cohort, range);
  const interim = end < (planned?.plannedEnd ?? end);
  const sites = cohort.features.some(({ name }) => name === scope.sites?.name)
    ? undefined
    : scope.sites;
  const { split, results, balance, clustering, obstacle } = assessTrial(cohort, drops, assigned, {
    start: range.start,
    otherColumns: [...(sites ? [sites] : []), ...scope.auditFeatures],
    drawnHere: planned !== undefined,
    interim,
  });
  const { calls } = attentionOf(cohort, range);

  const arms = split.members.map((people, k): ArmCounts => {
    const total = (column: ArrayLike<number>): number =>
      sum(people.map((person) => column[person]));
    return {
      trialArm: split.names[k],
      people: assigned.members[k].length,
      analysed: people.length,
      calls: total(calls),
      otherBaseline: total(drops.moved),
      calledFirst: total(drops.calledFirst),
      withGaps: people.filter((person) => drops.filled[person] > 0).length,
      missingShare: total(drops.filled) / total(drops.followed),
    };
  });
  const trialDesign = {
    control,
    start: periodLabel(range.start, cohort.calendar),
    end: periodLabel(end, cohort.calendar),
    interim,
    outside: cohort.ids.length - sum(arms.map(({ people }) => people)),
    arms,
    balance,
    ...(clustering && { assignedBy: clustering.column.name }),
    ...(obstacle !== undefined && { obstacle }),
  };
  return { trial: results, trialDesign };
}
