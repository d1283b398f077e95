import { IsNull } from 'typeorm';
import type { FindOptionsWhere } from 'typeorm';
import { serviceActor } from '../access/principal.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Alert } from './alert.entity.js';

export type NewAlert = Pick<Alert, 'kind' | 'cause' | 'message'> &
  Partial<Pick<Alert, 'urgent' | 'person' | 'callerIds' | 'subjectId'>>;

/** Queued for the program's webhook in the same transaction, so that none is lost. */
export async function raiseAlerts(
  tx: Db,
  programId: string,
  now: Date,
  alerts: readonly NewAlert[],
): Promise<void> {
  if (alerts.length === 0) return;
  await execute(
    tx,
    sql`INSERT INTO alert (program_id, kind, cause, urgent, message, person, subject_id, raised_at,
                           caller_ids, deliver_at)
        SELECT p.id, kind, cause, coalesce(urgent, false), message, person, "subjectId", ${now},
               coalesce("callerIds", '{}'), CASE WHEN webhook_url IS NOT NULL THEN ${now}::timestamptz END
        FROM program p, jsonb_to_recordset(${json(alerts)})
          AS (kind text, cause text, urgent boolean, message text, person int, "subjectId" uuid,
              "callerIds" uuid[])
        WHERE p.id = ${programId}
        ON CONFLICT DO NOTHING`,
  );
}

/** Closes the alerts whose cause has gone. */
export async function clearAlerts(
  tx: Db,
  now: Date,
  which: FindOptionsWhere<Alert>,
): Promise<void> {
  const closed = { closedAt: now, closedBy: serviceActor(now).name };
  await tx.update(Alert, { ...which, closedAt: IsNull() }, closed);
}
