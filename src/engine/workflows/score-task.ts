import { batchCohort, batchesOfPeople, withoutIds } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import type { Model, ModelParts } from '../contracts/model.js';
import type { Situation, Valuation } from '../contracts/planner.js';
import { joinScores, scoreBatch } from '../planners/whittle.js';
import type { Scores, Scoring } from '../planners/whittle.js';
import { restoreModel } from './action-models.js';

/** Scores a batch of people. It is plain data, so any thread or machine can run it. */
export interface ScoreTask extends Scoring {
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
  { cohort, period, discount, wantsOutlook }: Situation,
  model: Model,
  runScore: RunScore,
): Promise<Valuation> {
  const common = { parts: model.parts(), period, discount, wantsOutlook };
  const batches = batchesOfPeople(cohort).map((people) =>
    runScore(() => ({ cohort: withoutIds(batchCohort(cohort, people)), ...common })),
  );
  return joinScores(await Promise.all(batches));
}
