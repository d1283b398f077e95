import { buffer } from 'node:stream/consumers';
import { loadModel } from '../../engine/workflows/saved-model.js';
import { hasLearned } from '../../engine/workflows/trained-model.js';
import type { TrainedModel } from '../../engine/workflows/trained-model.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { clearAlerts } from '../alerts/raise.js';
import type { Db } from '../platform/database/sql.js';
import { notFound } from '../platform/http/problem.js';
import { Program } from '../programs/program.entity.js';
import { readFile } from '../storage/stored-files.js';
import { ModelVersion } from './model-version.entity.js';

export async function readModel(db: Db, id: string | null): Promise<TrainedModel | undefined> {
  if (id === null) return undefined;
  const { fileId, size, version } = await db.findOneByOrFail(ModelVersion, { id });
  return loadModel(await buffer(readFile(db, { id: fileId, size })), `Model ${version}`);
}

/** The newest of a program's models that had something to learn from. */
export async function latestLearned(db: Db, programId: string): Promise<ModelVersion | undefined> {
  for (const model of await db.find(ModelVersion, {
    where: { programId },
    order: { version: 'DESC' },
  })) {
    if (hasLearned(await readModel(db, model.id))) return model;
  }
  return undefined;
}

/** Refuses a model that a request's `field` names, unless it is the program's own. */
export async function checkModel(
  db: Db,
  programId: string,
  id: string | null,
  field: string,
): Promise<void> {
  if (id !== null && !(await db.existsBy(ModelVersion, { id, programId }))) {
    throw notFound('model in this program', field);
  }
}

/** With null, later lists are drawn at random. `program` must be locked. */
export async function activate(
  tx: Db,
  actor: Actor,
  { id: programId, activeModelId: previous }: Program,
  modelId: string | null,
): Promise<void> {
  if (modelId === previous) return;
  await tx.update(Program, { id: programId }, { activeModelId: modelId });
  if (modelId) await tx.update(ModelVersion, { id: modelId }, { activatedAt: actor.now });
  await clearAlerts(tx, actor.now, { programId, kind: 'model_held_back' });
  await clearAlerts(tx, actor.now, { programId, kind: 'retraining_due' });
  const facts = { programId, subjectId: modelId ?? undefined, details: { previous } };
  await record(tx, actor, 'model.activated', facts);
}
