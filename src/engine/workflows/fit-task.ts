import { learnerNamed } from '../catalogue.js';
import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { portion } from '../contracts/learner.js';
import type { Goal, Learned, OnProgress } from '../contracts/learner.js';
import { hasDynamics } from '../contracts/model.js';
import type { ModelParts } from '../contracts/model.js';
import { resolveOptions } from '../contracts/options.js';
import { forecast } from '../evaluation/forecast.js';
import type { HeldOutPart } from '../evaluation/forecast.js';

/** A method, with any options that differ from its defaults. */
export interface Attempt {
  readonly method: string;
  readonly options?: Readonly<Record<string, unknown>>;
}

/** Fits some methods to all but some folds. It is plain data, so any thread or machine can run it. */
export interface FitTask extends Goal {
  readonly cohort: Cohort;
  readonly attempts: readonly Attempt[];
  /** Each person's fold. */
  readonly folds: Uint8Array;
  readonly leftOut: readonly number[];
  readonly seed: number;
}

/** One attempt's result, with its forecast of the people left out. */
export interface Fitted extends HeldOutPart, Omit<Learned, 'model'> {
  readonly parts: ModelParts;
  /** Spent on this attempt, apart from a base model that an earlier attempt had fitted. */
  readonly seconds: number;
}

/** What the engine borrows from its host. Results never depend on it. */
export interface Runtime {
  readonly onProgress?: OnProgress;
  /** Runs `runFitTask` elsewhere, such as in a pool of threads. Without it, tasks run in turn. */
  readonly runFit?: (task: FitTask) => Promise<Fitted[]>;
  /** A clock in milliseconds, used only to report how long fits took. */
  readonly now?: () => number;
}

export async function runFitTask(task: FitTask, runtime: Runtime = {}): Promise<Fitted[]> {
  const { attempts, folds, leftOut, seed, discount, budgetShare } = task;
  const { now = () => 0 } = runtime;
  const isLeftOut = (person: number): boolean => leftOut.includes(folds[person]);
  const people = positionsWhere(folds.length, isLeftOut);
  const taught = positionsWhere(folds.length, (person) => !isLeftOut(person));
  const cohort = people.length > 0 ? subCohort(task.cohort, taught) : task.cohort;

  const earlier: Learned[] = [];
  const results: Fitted[] = [];
  for (const [k, attempt] of attempts.entries()) {
    const learner = learnerNamed(attempt.method);
    const options = resolveOptions(learner, attempt.options);
    const onProgress = portion(runtime.onProgress, k / attempts.length, (k + 1) / attempts.length);
    const start = now();
    const learned = await learner.learn({
      cohort,
      options,
      seed,
      discount,
      budgetShare,
      earlier,
      onProgress,
    });
    const seconds = (now() - start) / 1000;
    const { model, ...found } = learned;
    if (!hasDynamics(model)) throw new Error(`${model.method} cannot be evaluated.`);
    if (Object.keys(attempt.options ?? {}).length === 0) earlier.push(learned);
    const heldOut = { people, forecast: forecast(model, task.cohort, discount, people) };
    results.push({ ...heldOut, ...found, parts: model.parts(), seconds });
  }
  return results;
}

export async function runFitTasks(
  tasks: readonly FitTask[],
  runtime: Runtime,
): Promise<Fitted[][]> {
  const { runFit, onProgress } = runtime;
  if (runFit) {
    let finished = 0;
    onProgress?.({ stage: 'fitting', done: 0 });
    return Promise.all(
      tasks.map(async (task) => {
        const result = await runFit(task);
        onProgress?.({ stage: 'fitting', done: ++finished / tasks.length });
        return result;
      }),
    );
  }
  const results: Fitted[][] = [];
  for (const [k, task] of tasks.entries()) {
    const part = portion(onProgress, k / tasks.length, (k + 1) / tasks.length);
    results.push(await runFitTask(task, { ...runtime, onProgress: part }));
  }
  return results;
}
