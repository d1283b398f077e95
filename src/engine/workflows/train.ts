import { AUTO, checkSuits, learnerNamed, methodNamed } from '../catalogue.js';
import { againstNothing } from '../cohort/actions.js';
import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { namedCovariates } from '../cohort/covariates.js';
import { CALL } from '../cohort/history.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { portion } from '../contracts/learner.js';
import { hasDynamics } from '../contracts/model.js';
import { resolveOptions } from '../contracts/options.js';
import { portrait } from '../evaluation/diagnostics.js';
import { forecast } from '../evaluation/forecast.js';
import { leaksIn, leakWarning, without } from '../validity/leaks.js';
import { sum } from '../numeric/statistics.js';
import { profilesOf } from '../validity/recoding.js';
import { evaluate, harmShown, rematch, verdictOn } from './evidence.js';
import type { Rematch } from './evidence.js';
import type { Attempt, Runtime } from './fit-task.js';
import { fitMethod } from './fits.js';
import type { Fits } from './fits.js';
import { lacksOf, nothingToLearn, unusedActions } from './lacks.js';
import { trainOnContact } from './on-contact.js';
import { withOtherActions } from './other-actions.js';
import { choosePlanner } from './planner-choice.js';
import type { PlannerSettings } from './planner-choice.js';
import { withPolicy } from './practice.js';
import { learningStudy } from './sample.js';
import { checkSettings } from './settings.js';
import type { Study, StudySettings } from './study.js';
import { blankModel, misfit } from './trained-model.js';
import type { DataRange, TrainedModel } from './trained-model.js';

/** The part of the progress that the model takes, where a planner is trained after it. */
const MODEL_SHARE = 0.5;

export interface TrainSettings extends StudySettings, Partial<Attempt>, PlannerSettings {
  /** A model that the new one might replace. The report then says whether the new one is worse. */
  readonly rival?: TrainedModel;
}

function dataRange({ cohort, transitions }: Study): DataRange {
  const span = observedSpan(cohort);
  return {
    people: cohort.ids.length,
    transitions: transitions.row.length,
    calls: sum(transitions.action),
    calendar: cohort.calendar,
    periods: span
      ? {
          ...span,
          from: periodLabel(span.first, cohort.calendar),
          to: periodLabel(span.last, cohort.calendar),
        }
      : null,
  };
}

function rematchWith(rival: TrainedModel, study: Study, { heldOut }: Fits): Rematch {
  const { model, report } = rival;
  if (!heldOut || !hasDynamics(model) || misfit(rival, study.cohort))
    return { gain: null, shownWorse: false };
  const forecasts = [...heldOut, forecast(model, study.cohort, study.discount)];
  return rematch(study, forecasts, report.data.periods?.last ?? -Infinity);
}

async function trainOn(
  cohort: Cohort,
  settings: TrainSettings,
  runtime: Runtime,
): Promise<TrainedModel> {
  checkSettings({ budget: settings.budget, discount: settings.discount, seed: settings.seed });
  const { method = AUTO.name, rival } = settings;
  const options = resolveOptions(methodNamed(method), settings.options);
  checkSuits(method, cohort);
  const chosen = choosePlanner(settings, { ...settings, stateCount: cohort.stateCount });
  const actionCount = chosen.costs.length - 1;
  const ofCalls = againstNothing(cohort, CALL);
  const { study, notes } = learningStudy(ofCalls, settings);
  const { discount, budgetShare, seed } = study;
  const data = dataRange(study);
  const goal = { seed, discount, budgetShare };
  const asked = { requestedMethod: method, options, ...goal, data, trainedPlanner: null };

  const nothing = { curve: [], evaluation: null, choice: null, portrait: null, backend: null };
  if (chosen.planner.seenOnContact) {
    return trainOnContact(cohort, chosen, { ...asked, ...nothing }, { ...runtime, rival });
  }
  const lack = nothingToLearn(study);
  if (lack) {
    const verdict = `${lack} Lists are drawn at random, which collects the data that a model needs. A new program can instead choose the planner thompson, which learns as it goes.`;
    const outdone = rival ? { gain: null, shownWorse: hasDynamics(rival.model) } : null;
    const report = { method, ...asked, ...nothing, rematch: outdone, verdict, warnings: [verdict] };
    return { model: blankModel(cohort.stateCount), report };
  }

  const share = chosen.planner.train ? MODEL_SHARE : 1;
  const fitting = { ...runtime, onProgress: portion(runtime.onProgress, 0, share / actionCount) };
  const fits = await fitMethod(study, { method, options: settings.options }, fitting);
  const { final, choice, heldOut } = fits;
  const model = learnerNamed(final.parts.method).restore(final.parts);
  const evaluation = heldOut ? evaluate(study, ...heldOut) : null;
  const harm = harmShown(study, heldOut);
  const verdict = verdictOn({ evaluation, harm }, study.assessment, periodUnit(cohort.calendar));
  const period = data.periods?.last ?? 0;
  const report = {
    method: model.method,
    ...asked,
    ...namedCovariates(cohort),
    verdict,
    warnings: [
      ...notes,
      ...lacksOf(study),
      ...unusedActions(cohort, actionCount),
      ...final.warnings,
      ...(evaluation?.beatsRandom && !harm ? [] : [verdict]),
    ],
    evaluation,
    ...(harm && { harm }),
    choice,
    rematch: rival ? rematchWith(rival, study, fits) : null,
    portrait: hasDynamics(model) ? portrait(model, ofCalls, { period, discount, seed }) : null,
    backend: fits.backend,
    curve: final.curve,
  };
  const attempt = { method: final.parts.method, options: settings.options };
  const trained = await withOtherActions(
    { model, report },
    cohort,
    { ...settings, ...attempt },
    {
      ...runtime,
      onProgress: portion(runtime.onProgress, share / actionCount, share),
    },
  );
  // A planner practises on the history as it was, with every action in it.
  const whole =
    actionCount > 1 && chosen.planner.train ? learningStudy(cohort, settings).study : study;
  return withPolicy(trained, chosen, whole, portion(runtime.onProgress, share, 1), rival);
}

/** Fits a method to everyone, and reports how it does on people whom it has not seen. */
export async function train(
  cohort: Cohort,
  settings: TrainSettings,
  runtime: Runtime = {},
): Promise<TrainedModel> {
  const leaks = leaksIn(cohort);
  const sound = without(cohort, leaks);
  const fitted = await trainOn(sound, settings, runtime);
  const trained = { ...fitted, columns: profilesOf(sound, fitted.model.features) };
  if (leaks.length === 0) return trained;
  const warnings = [...leaks.map(leakWarning), ...trained.report.warnings];
  return { ...trained, report: { ...trained.report, leaks, warnings } };
}
