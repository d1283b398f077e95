import type { Actor } from '../access/principal.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

interface Facts {
  readonly programId?: string;
  readonly subjectId?: string;
  /** A beneficiary's number in the program. */
  readonly person?: number;
  /** Never a name, a phone, a beneficiary's id or a note. */
  readonly details?: object;
}

/** Adds to the activity log. Pass the transaction of the change, so that both land or neither. */
export async function record(
  tx: Db,
  actor: Actor,
  action: `${string}.${string}`,
  { programId, subjectId, person, details = {} }: Facts = {},
): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO activity (at, actor_id, actor, action, program_id, subject_id, person, details)
        VALUES (${actor.now}, ${actor.id}, ${actor.name}, ${action}, ${programId}, ${subjectId},
                ${person}, ${json(details)})`,
  );
}
