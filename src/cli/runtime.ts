import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import type { Cohort } from '../engine/cohort/cohort.js';
import type { FitTask, Fitted, Runtime } from '../engine/workflows/fit-task.js';
import { showProgress } from './progress.js';

/** Below this many rows of history, starting threads takes longer than they save. */
const MIN_ROWS_FOR_THREADS = 15_000;
/** There are seldom more fits to share out, and each thread holds a copy of the cohort. */
const MAX_THREADS = 4;

async function poolFor({ history }: Cohort): Promise<Piscina<FitTask, Fitted[]> | undefined> {
  const threads = Math.min(MAX_THREADS, availableParallelism());
  if (threads < 2 || history.period.length < MIN_ROWS_FOR_THREADS) return undefined;
  const { Piscina } = await import('piscina');
  const filename = new URL('./fit-worker.js', import.meta.url).href;
  return new Piscina({ filename, minThreads: threads, maxThreads: threads });
}

/** Lends the engine this machine's cores and terminal for one piece of work. */
export async function withRuntime<T>(
  label: string,
  cohort: Cohort,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  const pool = await poolFor(cohort);
  const progress = showProgress(label);
  try {
    return await work({
      onProgress: progress.update,
      runFit: pool && ((task) => pool.run(task)),
      now: () => performance.now(),
    });
  } finally {
    progress.close();
    await pool?.destroy();
  }
}
