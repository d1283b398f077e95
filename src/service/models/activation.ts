import { plannerNamed } from '../../engine/catalogue.js';
import { harmsIn } from '../../engine/workflows/sparing.js';
import { hasLearned } from '../../engine/workflows/trained-model.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { earliestOpen } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { activate, readModel } from './model-store.js';
import type { ModelVersion } from './model-version.entity.js';

/** A model that has just been trained. */
export interface Candidate {
  readonly model: ModelVersion;
  readonly trained: TrainedModel;
  readonly scheduled: boolean;
  /** The model that was active when its training began, and that it was compared with. */
  readonly rivalId: string | null;
}

/** Whether a user's latest word was to use no model. */
async function wasSwitchedOff(tx: Db, { id, activeModelId }: Program): Promise<boolean> {
  if (activeModelId !== null) return false;
  const query = sql`SELECT serial FROM activity
                    WHERE program_id = ${id} AND action = 'model.activated' LIMIT 1`;
  return (await firstRow(tx, query)) !== undefined;
}

/** Whether a trial has lists still to make with whichever model is active. */
async function servesTrial(tx: Db, program: Program, now: Date): Promise<boolean> {
  const arms = await rows<{ planner: string; lastPeriod: number }>(
    tx,
    sql`SELECT arm->>'planner' AS planner, last_period
        FROM trial t, jsonb_array_elements(design->'arms') arm
        WHERE program_id = ${program.id} AND last_period >= first_period
          AND (arm->'budget')::int > 0 AND arm->>'modelId' IS NULL AND NOT EXISTS (
            SELECT FROM call_list
            WHERE program_id = t.program_id AND counts AND period >= t.last_period)`,
  );
  return arms.some(({ planner, lastPeriod }) => {
    const chosen = plannerNamed(planner);
    const usesModel = chosen.needs.length > 0 || chosen.train !== undefined;
    return usesModel && lastPeriod >= earliestOpen(program, now);
  });
}

async function objectionToReplacing(
  tx: Db,
  program: Program,
  { trained, rivalId }: Candidate,
  now: Date,
): Promise<string | undefined> {
  if (rivalId !== program.activeModelId) return 'another was activated while it trained';
  if (trained.report.rematch?.shownWorse)
    return 'held-out evidence shows it worse than the active one';
  if (await servesTrial(tx, program, now)) return 'a running trial is testing the active one';
  return undefined;
}

async function objectionToStarting(tx: Db, program: Program): Promise<string | undefined> {
  return (await wasSwitchedOff(tx, program)) ? 'an analyst chose to use no model' : undefined;
}

/**
 * Activates a program's first model, one that finds harm, or a scheduled one that is not shown to be
 * worse. Nobody watches a schedule, so an alert says why its model was held back. `program` must
 * be locked.
 */
export async function activateIfDue(
  tx: Db,
  actor: Actor,
  program: Program,
  candidate: Candidate,
): Promise<void> {
  const { model, trained, scheduled } = candidate;
  const active = await readModel(tx, program.activeModelId);
  const replaces = hasLearned(active);
  // Lists go by the active model's evidence, so one that finds harm must not wait.
  const findsHarm = harmsIn(trained.report).size > harmsIn(active?.report).size;
  const mayActivate = !scheduled || program.settings.autoActivate;
  if (!findsHarm && (!mayActivate || (replaces && !scheduled))) return;

  let objection: string | undefined;
  if (!mayActivate) objection = 'the program does not let scheduled models activate themselves';
  else if (!hasLearned(trained)) objection = 'the history gave it nothing to learn from';
  else if (replaces) objection = await objectionToReplacing(tx, program, candidate, actor.now);
  else objection = await objectionToStarting(tx, program);
  if (objection === undefined) return activate(tx, actor, program, model.id);
  if (!scheduled && !findsHarm) return;
  const harm = findsHarm
    ? ' It finds that calls do harm, and lists will not follow that until it is.'
    : '';
  const message = `Model ${model.version} was not activated, because ${objection}.${harm}`;
  await raiseAlerts(tx, program.id, actor.now, [
    { kind: 'model_held_back', cause: model.id, subjectId: model.id, urgent: findsHarm, message },
  ]);
}
