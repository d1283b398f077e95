import { runFitTask } from '../engine/workflows/fit-task.js';
import type { FitTask, Fitted } from '../engine/workflows/fit-task.js';

export default function fit(task: FitTask): Promise<Fitted[]> {
  return runFitTask(task, { now: () => performance.now() });
}
