import { hasAllSites } from '../access/principal.js';
import { record } from '../activity/record.js';
import { deleteRevision } from '../history/imported-history.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Import } from './import.entity.js';
import type { Placement } from './import.entity.js';
import type { ImportRun } from './importer.js';

export interface Superseded {
  readonly id: string;
  readonly revision: number;
}

/**
 * The imports of this same file whose times were placed by another zone, or may have been. Laid
 * under the new one, they would leave each moved attempt in two weeks.
 */
export async function supersededBy(
  { job, program, importId }: ImportRun,
  { timeZone, offsets }: Placement,
): Promise<Superseded[]> {
  // Someone who is limited to a site brings only that site's rows again.
  if (offsets.length === 0 || !hasAllSites(job.actor)) return [];
  return rows(
    job.db,
    sql`SELECT id, revision FROM import
        WHERE program_id = ${program.id} AND status = 'applied'
          AND (kind, checksum) = (SELECT kind, checksum FROM import WHERE id = ${importId})
          AND (placement IS NULL OR placement->>'timeZone' IS DISTINCT FROM ${timeZone}::text)`,
  );
}

export async function takeBack(
  tx: Db,
  run: ImportRun,
  earlier: readonly Superseded[],
): Promise<void> {
  const programId = run.program.id;
  for (const { id, revision } of earlier) {
    await deleteRevision(tx, programId, revision);
    await tx.update(Import, { id }, { status: 'reverted' });
    await record(tx, run.job.actor, 'import.reverted', { programId, subjectId: id });
  }
}
