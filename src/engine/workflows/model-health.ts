import { observedSpan, subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import { hasDynamics } from '../contracts/model.js';
import { forecast } from '../evaluation/forecast.js';
import type { Outlook } from '../evaluation/forecast.js';
import { agreementOf } from '../evaluation/health/agreement.js';
import type { Agreement } from '../evaluation/health/agreement.js';
import { fitByPeriod, fitOver } from '../evaluation/health/calibration.js';
import type { Fit } from '../evaluation/health/calibration.js';
import { driftBetween } from '../evaluation/health/drift.js';
import type { Drift, Stretch } from '../evaluation/health/drift.js';
import { InputError } from '../input-error.js';
import { excludesZero } from '../numeric/intervals.js';
import { Random } from '../numeric/random.js';
import type { Rules } from '../selection/eligibility.js';
import { eligibility, Standing } from '../selection/eligibility.js';
import { figure, percent } from './audit/words.js';
import { plan } from './plan.js';
import { misfit } from './trained-model.js';
import type { TrainedModel } from './trained-model.js';

/** The periods that count as recent. */
const RECENT = 4;
/** Periods of new data after which a model is due to be retrained in any case. */
const OLD_AGE = 12;
/** A gap in mean reward that matters. */
const MISCALIBRATED = 0.03;
/** People enough to see such a gap in a single period. */
const SAMPLE = 20_000;

export interface PeriodFit extends Fit {
  readonly period: string;
  /** False if the model learned from these very transitions, which flatters it. */
  readonly unseen: boolean;
}

export interface ModelHealth {
  /** Null where no model was given: `calibration` is then that of the audit's own outcome model. */
  readonly model: { readonly method: string; readonly trainedThrough: string | null } | null;
  readonly calibration: readonly PeriodFit[];
  /** From the model's last periods of training, or the audit's first, to the latest. */
  readonly drift: (Drift & { readonly earlier: string; readonly later: string }) | null;
  readonly agreement: Agreement | null;
  /** Null where no model was given. */
  readonly retrainingDue: boolean | null;
  readonly reasons: readonly string[];
}

export interface HealthSettings extends Rules {
  readonly other?: TrainedModel;
  readonly budget?: number;
}

function labelledDrift(cohort: Cohort, earlier: Stretch, later: Stretch): ModelHealth['drift'] {
  const drift = later.first > earlier.last ? driftBetween(cohort, earlier, later) : null;
  const label = ({ first, last }: Stretch): string =>
    [...new Set([first, last])].map((at) => periodLabel(at, cohort.calendar)).join(' to ');
  return drift && { earlier: label(earlier), later: label(later), ...drift };
}

function labelledFits(
  { calendar }: Cohort,
  fits: ReturnType<typeof fitByPeriod>,
  through = -Infinity,
): PeriodFit[] {
  return fits.map(({ period, ...fit }) => ({
    period: periodLabel(period, calendar),
    unseen: period > through,
    ...fit,
  }));
}

/** What can be said with no model: how the program moved, and how well the audit's own model fits. */
export function programHealth(
  cohort: Cohort,
  { first, last }: Stretch,
  heldOut?: { transitions: Transitions; next: Outlook },
): ModelHealth {
  const length = Math.min(RECENT, Math.floor((last - first + 1) / 2));
  const [earlier, later] = [first, last - length + 1].map((at) => ({
    first: at,
    last: at + length - 1,
  }));
  const fits = heldOut ? fitByPeriod(heldOut.transitions, heldOut.next) : [];
  const calibration = labelledFits(
    cohort,
    fits.filter(({ period }) => period > first && period <= last),
  );
  const drift = length > 0 ? labelledDrift(cohort, earlier, later) : null;
  return { model: null, calibration, drift, agreement: null, retrainingDue: null, reasons: [] };
}

function listAgreement(
  cohort: Cohort,
  trained: TrainedModel,
  other: TrainedModel,
  settings: HealthSettings,
): Agreement | null {
  for (const one of [trained, other]) {
    const fault = hasDynamics(one.model)
      ? misfit(one, cohort)
      : 'It has learned nothing, and lists at random.';
    if (fault) throw new InputError(`One of the two models has no list to compare. ${fault}`);
  }
  const period = (observedSpan(cohort)?.last ?? 0) + 1;
  const standing = eligibility(cohort, period, settings);
  const eligible = positionsWhere(standing.length, (p) => standing[p] === Standing.outranked);
  const budget = settings.budget ?? Math.ceil(trained.report.budgetShare * eligible.length);
  if (Math.min(budget, eligible.length) < 1) return null;
  const plans = [trained, other].map((one) => plan(cohort, one, { ...settings, budget, period }));
  const scores = plans.map(({ values }) => Float64Array.from(eligible, (person) => values[person]));
  return agreementOf(
    scores,
    plans.map(({ listed }) => listed),
  );
}

function fitOf(
  cohort: Cohort,
  { model, report }: TrainedModel,
  through: number,
  since: number,
): { calibration: PeriodFit[]; recent?: Fit } {
  if (!hasDynamics(model)) return { calibration: [] };
  const size = Math.min(SAMPLE, cohort.ids.length);
  const sample = subCohort(cohort, new Random('health').sample(cohort.ids.length, size).sort());
  const rows = transitionsOf(sample);
  const { next } = forecast(model, sample, report.discount);
  const lately = positionsWhere(rows.row.length, (i) => rows.period[i] + 1 >= since);
  return {
    calibration: labelledFits(cohort, fitByPeriod(rows, next), through),
    recent: fitOver(rows, next, lately),
  };
}

function reasonsToRetrain(age: number, unit: string, drift: Drift | null, recent?: Fit): string[] {
  const reasons: string[] = [];
  if (age >= OLD_AGE)
    reasons.push(`The model has not seen the last ${figure(age)} ${unit}s of data.`);
  if (recent && excludesZero(recent.gap) && Math.abs(recent.gap.estimate) >= MISCALIBRATED) {
    reasons.push(
      `Lately it predicted engagement of ${percent(recent.predicted, 1)}, and ${percent(recent.observed, 1)} came.`,
    );
  }
  if (drift?.drifted) {
    reasons.push(
      `Engagement has moved from ${percent(drift.before, 1)} to ${percent(drift.after, 1)} since it was trained.`,
    );
  }
  const moved = drift?.features.filter(({ drifted }) => drifted) ?? [];
  if (moved.length > 0) {
    reasons.push(
      `The people have changed in ${moved.map(({ feature }) => `"${feature}"`).join(', ')}.`,
    );
  }
  return reasons;
}

/** How a model has fared since it was trained, and whether to train again. */
export function modelHealth(
  cohort: Cohort,
  trained: TrainedModel,
  settings: HealthSettings = {},
): ModelHealth {
  const { method, data } = trained.report;
  const { first = 0, last = 0 } = observedSpan(cohort) ?? {};
  const through = data.periods?.last ?? first - 1;
  const later = { first: Math.max(through + 1, last - RECENT + 1), last };
  const drift = labelledDrift(cohort, { first: through - RECENT + 1, last: through }, later);
  const fault = misfit(trained, cohort);
  const { calibration = [], recent } = fault ? {} : fitOf(cohort, trained, through, later.first);
  const reasons = fault
    ? [fault]
    : reasonsToRetrain(last - through, periodUnit(cohort.calendar), drift, recent);
  if (!hasDynamics(trained.model) && last > through) {
    reasons.push('It had no calls to learn from, and there are newer data.');
  }
  return {
    model: { method, trainedThrough: data.periods?.to ?? null },
    calibration,
    drift,
    agreement: settings.other ? listAgreement(cohort, trained, settings.other, settings) : null,
    retrainingDue: reasons.length > 0,
    reasons,
  };
}
