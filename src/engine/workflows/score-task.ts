import { batchesOfPeople, subCohort, withoutIds } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import type { Model, ModelParts } from '../contracts/model.js';
import type { Situation, Valuation } from '../contracts/planner.js';
import { joinScores, scoreBatch } from '../planners/whittle.js';
import type { Scores } from '../planners/whittle.js';
import { restoreModel } from './action-models.js';

/** Scores a batch of people. It is plain data, so any thread or machine can run it. */
export interface ScoreTask extends Pick<Situation, 'period' | 'discount'> {
  readonly cohort: Cohort;
  readonly parts: ModelParts;
}

/** Runs `runScoreTask` anywhere. The task is built on demand, since it copies its people. */
export type RunScore = (task: () => ScoreTask) => Promise<Scores>;

export function runScoreTask({ parts, ...task }: ScoreTask): Scores {
  return scoreBatch({ ...task, model: restoreModel(parts) });
}

/** The Whittle planner's valuation, by way of `runScore`. */
export async function scoreInTasks(
  { cohort, period, discount }: Situation,
  model: Model,
  runScore: RunScore,
): Promise<Valuation> {
  const parts = model.parts();
  const batches = batchesOfPeople(cohort).map((people) =>
    runScore(() => ({ cohort: withoutIds(subCohort(cohort, people)), parts, period, discount })),
  );
  return joinScores(await Promise.all(batches));
}
