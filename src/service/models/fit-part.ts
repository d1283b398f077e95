import { withoutIds } from '../../engine/cohort/cohort.js';
import type { OnProgress } from '../../engine/contracts/learner.js';
import { runFitTask } from '../../engine/workflows/fit-task.js';
import type { FitTask, Fitted, Runtime } from '../../engine/workflows/fit-task.js';
import type { JobContext } from '../jobs/job-kind.js';
import type { PartKind } from '../jobs/parts.js';

export const fitPart: PartKind<FitTask, Fitted[]> = { name: 'fit', run: runFitTask };

/** Lends the engine every free worker for its fits. */
export function sharedRuntime({ parts }: JobContext, onProgress: OnProgress): Runtime {
  // Left to itself, the engine also reports progress within each fit.
  if (!parts.shared) return { onProgress };
  return {
    onProgress,
    runFit: (task) => parts.run(fitPart, () => ({ ...task, cohort: withoutIds(task.cohort) })),
  };
}
