import { AUTO, OUTCOME_MODEL } from '../catalogue.js';
import { portion } from '../contracts/learner.js';
import type { Forecast } from '../evaluation/forecast.js';
import { choose } from './choice.js';
import type { Choice } from './choice.js';
import { runFitTasks } from './fit-task.js';
import type { Attempt, Fitted, Runtime } from './fit-task.js';
import { chooseNested, FOLD_PAIRS } from './nested-choice.js';
import { FOLDS } from './study.js';
import type { Study } from './study.js';

export interface Fits {
  /** On everyone. */
  readonly final: Fitted;
  readonly choice: Choice | null;
  readonly backend: string | null;
  /** The outcome model's forecast and the method's, where the history can bear evidence. */
  readonly heldOut?: readonly [outcome: Forecast, judged: Forecast];
}

function backendOf(fits: readonly Fitted[]): string | null {
  return fits.find(({ backend }) => backend !== undefined)?.backend ?? null;
}

async function fitOne(study: Study, attempt: Attempt, runtime: Runtime): Promise<Fits> {
  const attempts =
    attempt.method === OUTCOME_MODEL ? [attempt] : [{ method: OUTCOME_MODEL }, attempt];
  const folds = study.assessment.obstacle ? [] : FOLDS;
  const tasks = [study.task([attempt], []), ...folds.map((fold) => study.task(attempts, [fold]))];
  const [[final], ...outer] = await runFitTasks(tasks, runtime);
  const fits = { final, choice: null, backend: backendOf([final]) };
  if (outer.length === 0) return fits;
  const joined = (k: number): Forecast => study.join(outer.map((fitted) => fitted[k]));
  return { ...fits, heldOut: [joined(0), joined(attempts.length - 1)] };
}

async function fitAuto(study: Study, methods: readonly string[], runtime: Runtime): Promise<Fits> {
  const attempts = methods.map((method) => ({ method }));
  if (study.assessment.obstacle) {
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
    backend: backendOf(outer.flat()),
    heldOut: [study.join(outer.map(([first]) => first)), study.join(byFold)],
  };
}

/** Fits a method to everyone, and to all but each fold in turn. */
export function fitMethod(study: Study, attempt: Attempt, runtime: Runtime = {}): Promise<Fits> {
  if (attempt.method === AUTO.name) return fitAuto(study, AUTO.candidates, runtime);
  return fitOne(study, attempt, runtime);
}
