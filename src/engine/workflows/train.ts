import { AUTO, learnerNamed, methodNamed, OUTCOME_MODEL } from '../catalogue.js';
import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { portion } from '../contracts/learner.js';
import { hasDynamics } from '../contracts/model.js';
import { resolveOptions } from '../contracts/options.js';
import { portrait } from '../evaluation/diagnostics.js';
import { forecast } from '../evaluation/forecast.js';
import type { Forecast } from '../evaluation/forecast.js';
import { InputError } from '../input-error.js';
import { sum } from '../numeric/statistics.js';
import { choose } from './choice.js';
import type { Choice } from './choice.js';
import { evaluate, rematch, verdictOn } from './evidence.js';
import type { Rematch } from './evidence.js';
import { runFitTasks } from './fit-task.js';
import type { Attempt, Fitted, Runtime } from './fit-task.js';
import { lacksOf, nothingToLearn } from './lacks.js';
import { chooseNested, FOLD_PAIRS } from './nested-choice.js';
import { checkSettings } from './settings.js';
import { carriesEvidence, FOLDS, Study } from './study.js';
import type { StudySettings } from './study.js';
import { blankModel, misfit } from './trained-model.js';
import type { DataRange, TrainedModel } from './trained-model.js';

export interface TrainSettings extends StudySettings, Partial<Attempt> {
  /** A model that the new one might replace. The report then says whether the new one is worse. */
  readonly rival?: TrainedModel;
}

interface Fits {
  /** On everyone. */
  readonly final: Fitted;
  readonly choice: Choice | null;
  /** The outcome model's forecast and the method's, where there is enough data to hold people out. */
  readonly heldOut?: readonly [outcome: Forecast, judged: Forecast];
}

export function checkSuits(method: string, { stateCount }: Pick<Cohort, 'stateCount'>): void {
  const { maxStates = Infinity } = methodNamed(method);
  if (stateCount <= maxStates) return;
  throw new InputError(
    `${method} takes at most ${maxStates} states, and the history has ${stateCount}. Choose another method.`,
  );
}

async function fitOne(study: Study, attempt: Attempt, runtime: Runtime): Promise<Fits> {
  const attempts =
    attempt.method === OUTCOME_MODEL ? [attempt] : [{ method: OUTCOME_MODEL }, attempt];
  const folds = carriesEvidence(study.log) ? FOLDS : [];
  const tasks = [study.task([attempt], []), ...folds.map((fold) => study.task(attempts, [fold]))];
  const [[final], ...outer] = await runFitTasks(tasks, runtime);
  if (outer.length === 0) return { final, choice: null };
  const joined = (k: number): Forecast => study.join(outer.map((fitted) => fitted[k]));
  return { final, choice: null, heldOut: [joined(0), joined(attempts.length - 1)] };
}

async function fitAuto(study: Study, methods: readonly string[], runtime: Runtime): Promise<Fits> {
  const attempts = methods.map((method) => ({ method }));
  if (!carriesEvidence(study.log)) {
    return {
      ...(await fitOne(study, attempts[0], runtime)),
      choice: choose(study, study.log, methods, []),
    };
  }
  // The first method nearly always stands, so its final fit runs beside the others. Longest first.
  const tasks = [
    ...FOLDS.map((fold) => study.task(attempts, [fold])),
    study.task(attempts.slice(0, 1), []),
    ...FOLD_PAIRS.map((pair) => study.task(attempts, pair)),
  ];
  const fits = await runFitTasks(tasks, {
    ...runtime,
    onProgress: portion(runtime.onProgress, 0, 0.95),
  });
  const outer = fits.slice(0, FOLDS.length);
  const { choice, byFold } = chooseNested(study, methods, outer, fits.slice(FOLDS.length + 1));

  const refit = choice.method === methods[0] ? [] : [study.task([{ method: choice.method }], [])];
  const refits = await runFitTasks(refit, {
    ...runtime,
    onProgress: portion(runtime.onProgress, 0.95, 1),
  });
  const [final] = refits.at(0) ?? fits[FOLDS.length];
  return {
    final,
    choice,
    heldOut: [study.join(outer.map(([first]) => first)), study.join(byFold)],
  };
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

/** Fits a method to everyone, and reports how it does on people whom it has not seen. */
export async function train(
  cohort: Cohort,
  settings: TrainSettings,
  runtime: Runtime = {},
): Promise<TrainedModel> {
  checkSettings({ budget: settings.budget, discount: settings.discount, seed: settings.seed });
  const { method = AUTO.name, rival } = settings;
  const options = resolveOptions(methodNamed(method), settings.options);
  checkSuits(method, cohort);
  const study = new Study(cohort, settings);
  const { discount, budgetShare, seed } = study;
  const data = dataRange(study);
  const asked = { requestedMethod: method, options, seed, discount, budgetShare, data };

  const lack = nothingToLearn(study);
  if (lack) {
    const verdict = `${lack} Lists are drawn at random, which collects the data that a model needs.`;
    const nothing = { curve: [], evaluation: null, choice: null, portrait: null };
    const outdone = rival ? { gain: null, shownWorse: hasDynamics(rival.model) } : null;
    const report = { method, ...asked, ...nothing, rematch: outdone, verdict, warnings: [verdict] };
    return { model: blankModel(cohort.stateCount), report };
  }

  const fits =
    method === AUTO.name
      ? await fitAuto(study, AUTO.candidates, runtime)
      : await fitOne(study, { method, options: settings.options }, runtime);
  const { final, choice, heldOut } = fits;
  const model = learnerNamed(final.parts.method).restore(final.parts);
  const evaluation = heldOut ? evaluate(study, ...heldOut) : null;
  const verdict = verdictOn(evaluation, periodUnit(cohort.calendar));
  const period = data.periods?.last ?? 0;
  const report = {
    method: model.method,
    ...asked,
    verdict,
    warnings: [...lacksOf(study), ...final.warnings, ...(evaluation?.beatsRandom ? [] : [verdict])],
    evaluation,
    choice,
    rematch: rival ? rematchWith(rival, study, fits) : null,
    portrait: hasDynamics(model) ? portrait(model, cohort, { period, discount, seed }) : null,
    curve: final.curve,
  };
  return { model, report };
}
