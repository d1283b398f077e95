import type { Plan } from '../../engine/workflows/plan.js';
import { NOTHING_LEARNED } from '../../engine/workflows/stand-in.js';
import { latestLearned } from '../models/model-store.js';
import type { Db } from '../platform/database/sql.js';

/** A plan's warnings. The engine sees only the model in use, and not that the program has a better. */
export async function warningsOf(db: Db, programId: string, plan: Plan): Promise<string[]> {
  const idle = plan.warnings.includes(NOTHING_LEARNED) && (await latestLearned(db, programId));
  return plan.warnings.map((warning) =>
    idle && warning === NOTHING_LEARNED
      ? `Model ${idle.version} has learned from calls but is not in use, so this list is drawn at random. An analyst can activate it under Models.`
      : warning,
  );
}
