import { lastActionIn } from '../cohort/actions.js';
import type { Cohort } from '../cohort/cohort.js';
import { namedCovariates } from '../cohort/covariates.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { samplePeople } from '../cohort/sample.js';
import { attentionOf, equityOf } from '../evaluation/audit/equity.js';
import type { Equity } from '../evaluation/audit/equity.js';
import { operationsOf } from '../evaluation/audit/operations.js';
import type { Operations } from '../evaluation/audit/operations.js';
import { workOf } from '../evaluation/audit/work.js';
import { groupingOf, NOT_RECORDED } from '../evaluation/groups.js';
import { leaksIn, leakWarning } from '../validity/leaks.js';
import type { ArmResult } from '../validity/assess-trial.js';
import type { Estimate } from '../numeric/statistics.js';
import { actionAudits, actionFindings, measureActions } from './audit/actions.js';
import type { ActionAudit } from './audit/actions.js';
import type { Measures } from './audit/measure.js';
import { leavingOut, narrowed, scopeOf } from './audit/scope.js';
import type { Scope } from './audit/scope.js';
import type { AuditSettings, Records } from './audit/settings.js';
import { checkHasResults, trialOf } from './audit/trial.js';
import type { TrialDesign } from './audit/trial.js';
import { verdictOf } from './audit/verdict.js';
import type { Verdict } from './audit/verdict.js';
import { effectWarnings, sampleWarnings, trialWarnings, workWarnings } from './audit/warnings.js';
import type { Runtime } from './fit-task.js';
import { modelHealth, programHealth } from './model-health.js';
import type { ModelHealth } from './model-health.js';
import { checkSettings } from './settings.js';

/** 100,000 people for 24 weeks. Past it, the effects come from a sample, to bound time and memory. */
const MAX_MEASURED_ROWS = 2_400_000;

/** Periods are written as users write them. */
export interface Coverage {
  readonly unit: 'week' | 'period';
  /** The first and last periods whose calls are audited. */
  readonly from: string;
  readonly to: string;
  /** The last period whose states were known. */
  readonly dataCutoff: string;
  /** Empty if all. */
  readonly sites: readonly string[];
  readonly people: number;
  /** The size of the random sample of them that the effects come from; null if from everyone. */
  readonly sample: number | null;
  readonly stateCount: number;
  readonly seed: number;
}

/** Plain JSON, the same for the same data, settings and seed. It names no beneficiary. */
export interface Audit extends Omit<Measures, 'heldOut'> {
  /** Present in the copy that the service gives a viewer, whose counts carry noise. */
  readonly approximate?: boolean;
  readonly verdict: Verdict;
  /** In the next period. Both are null if there is an `obstacle`. */
  readonly callEffect: Estimate | null;
  readonly listedEffect: Estimate | null;
  readonly warnings: readonly string[];
  readonly coverage: Coverage;
  /** Those that the effects allow for. Absent if there were none. */
  readonly covariates?: readonly string[];
  /** Present if a control was named: each other arm against it. */
  readonly trial?: readonly ArmResult[];
  readonly trialDesign?: TrialDesign;
  /** Present if the history has actions besides a call: the call, then each of those. */
  readonly actions?: readonly ActionAudit[];
  readonly equity: readonly Equity[];
  readonly health: ModelHealth;
  readonly operations: Operations;
}

function equityIn({ cohort, range, groupings }: Scope, { effects }: Measures): Equity[] {
  const attention = attentionOf(cohort, range);
  return groupings.map((grouping) => {
    const { by, auditOnly, suppressed } = grouping;
    const breakdown = effects.at(0)?.breakdowns.find((one) => one.by === by);
    return { by, auditOnly, suppressed, groups: equityOf(grouping, attention, breakdown) };
  });
}

function operationsIn(
  { cohort, range, chosen, sites }: Scope,
  { handlingOf, current }: Records,
): Operations {
  const places = sites && groupingOf(sites, Infinity);
  const { work, people } = workOf(cohort, range, {
    siteOf: (person) => places?.names[places.codes[person]] ?? NOT_RECORDED,
    handlingOf: handlingOf && ((person, period) => handlingOf(chosen[person], period)),
  });
  return operationsOf(work, people, { calendar: cohort.calendar, current });
}

function coverageOf(
  { cohort, range, cutoff }: Scope,
  { onlySites = [], seed = 0 }: AuditSettings,
  sample?: Int32Array,
): Coverage {
  const label = (period: number): string => periodLabel(period, cohort.calendar);
  return {
    unit: periodUnit(cohort.calendar),
    from: label(range.start + 1),
    to: label(range.end),
    dataCutoff: label(cutoff),
    sites: onlySites,
    people: cohort.ids.length,
    sample: sample?.length ?? null,
    stateCount: cohort.stateCount,
    seed,
  };
}

/** `audit`, with what else is on record about the calls and the trial. */
export async function auditWith(
  records: Records,
  cohort: Cohort,
  settings: AuditSettings,
  runtime: Runtime,
  maxRows = MAX_MEASURED_ROWS,
): Promise<Audit> {
  const { control, model, otherModel: other, budget, seed = 0, auditFeatures = [] } = settings;
  checkSettings({ seed, budget });
  if (records.trial) checkHasResults(cohort, records.trial);
  const given = scopeOf(cohort, settings);
  const leaks = leaksIn({ ...cohort, features: [...cohort.features, ...auditFeatures] });
  const scope = leavingOut(given, leaks);
  const sample = samplePeople(scope.cohort, maxRows, seed);
  const coverage = coverageOf(scope, settings, sample);
  // These can refuse their input, and so come before the long fit.
  const trial = control === undefined ? undefined : trialOf(scope, control, records.trial);
  const checked = model && modelHealth(given.cohort, model, { other, budget });

  const last = lastActionIn(scope.cohort.history);
  const measured = await measureActions(
    sample ? narrowed(scope, sample) : scope,
    last,
    seed,
    runtime,
  );
  const { heldOut, ...measures } = measured[0];
  const actions = measured.length > 1 ? actionAudits(scope, measured, settings, coverage.unit) : [];
  const verdict = verdictOf(measures, trial, coverage.unit);
  const observed = { first: scope.range.start, last: Math.min(scope.range.end, scope.cutoff) };
  const health = checked ?? programHealth(scope.cohort, observed, heldOut);
  const operations = operationsIn(scope, records);
  return {
    verdict: {
      ...verdict,
      details: [...verdict.details, ...actionFindings(actions, measured, coverage.unit)],
    },
    callEffect: measures.effects.at(0)?.callEffect ?? null,
    listedEffect: measures.effects.at(0)?.listedEffect ?? null,
    warnings: [
      ...leaks.map(leakWarning),
      ...(trial ? trialWarnings(trial) : []),
      ...sampleWarnings(coverage.sample, coverage.people),
      ...effectWarnings(measures, coverage.unit, { hasCovariates: !!cohort.history.covariates }),
      ...workWarnings(scope.cohort, operations, coverage.unit),
      ...(health.retrainingDue ? [`Retraining is due. ${health.reasons.join(' ')}`] : []),
    ],
    coverage,
    ...namedCovariates(scope.cohort),
    ...trial,
    ...measures,
    ...(actions.length > 0 && { actions }),
    equity: equityIn(scope, measures),
    health,
    operations,
  };
}

/** What a program's calls achieved, whom they reached, and how sure that is. */
export function audit(
  cohort: Cohort,
  settings: AuditSettings = {},
  runtime: Runtime = {},
): Promise<Audit> {
  return auditWith({}, cohort, settings, runtime);
}
