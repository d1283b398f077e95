import type { Scores } from '../../engine/planners/whittle.js';
import { runScoreTask } from '../../engine/workflows/score-task.js';
import type { RunScore, ScoreTask } from '../../engine/workflows/score-task.js';
import type { JobContext } from '../jobs/job-kind.js';
import type { PartKind } from '../jobs/parts.js';

export const scorePart: PartKind<ScoreTask, Scores> = { name: 'score', run: runScoreTask };

/** Lends the engine every free worker for scoring people. */
export function sharedScoring({ parts }: JobContext): RunScore {
  return (task) => parts.run(scorePart, task);
}
