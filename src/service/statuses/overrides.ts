import { STATUSES, STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import type { StatusChange } from '../beneficiaries/status.entity.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

/** The others come only from files. */
export const SETTABLE_STATUSES = STATUSES.filter(
  (status) => !['unknown', 'held', 'suspended'].includes(status),
);

export interface NewStatus {
  readonly person: number;
  readonly status: Status;
}

export interface Cause extends Pick<StatusChange, 'source'> {
  readonly sourceId?: string;
  readonly reason?: string;
}

/** Whether a file or an outcome may replace a status. Only a coordinator can make one milder. */
export function supersedes(next: Status, current: Status): boolean {
  return next !== current && STOPS.indexOf(next) >= STOPS.indexOf(current);
}

export async function noteStatuses(
  tx: Db,
  actor: Actor,
  programId: string,
  changes: readonly NewStatus[],
  { source, reason }: Cause,
): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO status_change (program_id, source, reason, changed_by, at, person, status)
        SELECT ${programId}, ${source}, ${reason}, ${actor.name}, ${actor.now}, *
        FROM jsonb_to_recordset(${json(changes)}) AS (person int, status text)`,
  );
}

/** Sets statuses, under the program's lock. The lists must then be rechecked. */
export async function overrideStatuses(
  tx: Db,
  actor: Actor,
  programId: string,
  changes: readonly NewStatus[],
  cause: Cause,
): Promise<void> {
  if (changes.length === 0) return;
  await execute(
    tx,
    sql`INSERT INTO hold (program_id, source_id, person, status)
        SELECT ${programId}, ${cause.sourceId}, *
        FROM jsonb_to_recordset(${json(changes)}) AS (person int, status text)
        ON CONFLICT (program_id, person) DO UPDATE
        SET status = excluded.status, source_id = excluded.source_id, status_before = NULL`,
  );
  await noteStatuses(tx, actor, programId, changes, cause);
}
