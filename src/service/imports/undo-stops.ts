import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { atSitesOf } from '../access/principal.js';
import { peopleOf } from '../beneficiaries/current.js';
import { chunksOf, unpackStatements } from '../beneficiaries/statements.js';
import type { JobContext } from '../jobs/job-kind.js';
import { execute, json, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { noteStatuses } from '../statuses/overrides.js';
import type { NewStatus } from '../statuses/overrides.js';
import type { Import } from './import.entity.js';

interface Backing extends NewStatus {
  readonly sourceId: string | null;
}

/** A subquery of the people whose stop is an import's doing. */
export function stoppedBy({ id, programId }: Import): Sql {
  return sql`(SELECT person FROM hold
              WHERE program_id = ${programId} AND source_id = ${id} AND status = ANY(${STOPS})) stopped`;
}

/** The stops that later registers gave as well. They left no other trace, as the person had stopped. */
async function saidByLaterFiles(db: Db, upload: Import): Promise<Backing[]> {
  const { programId, revision } = upload;
  const people = new Set(
    (await rows<NewStatus>(db, sql`SELECT * FROM ${stoppedBy(upload)}`)).map(
      ({ person }) => person,
    ),
  );
  const later = await rows<Pick<Import, 'id' | 'revision'>>(
    db,
    sql`SELECT id, revision FROM import WHERE program_id = ${programId} AND kind = 'beneficiaries'
        AND status = 'applied' AND ${upload.kind === 'beneficiaries' ? sql`revision > ${revision}` : sql`serial > ${upload.serial}`}`,
  );
  const importOf = new Map(later.map((one) => [one.revision, one.id]));
  const backings: Backing[] = [];
  for await (const chunk of chunksOf(db, programId, (one) => importOf.has(one))) {
    if (!chunk.people.some((person) => people.has(person))) continue;
    unpackStatements(chunk.packed).forEach(({ fileStatus: status }, i) => {
      const [person, sourceId = null] = [chunk.people[i], importOf.get(chunk.revision)];
      if (status && STOPS.includes(status) && people.has(person))
        backings.push({ person, status, sourceId });
    });
  }
  return backings;
}

/** What callers have heard since, and what each person's status had been set to before. */
function saidByPeople(tx: Db, upload: Import): Promise<Backing[]> {
  const { programId, createdAt } = upload;
  const theirs = sql`program_id = ${programId} AND person = stopped.person`;
  return rows(
    tx,
    sql`SELECT person, status, NULL::uuid AS source_id FROM ${stoppedBy(upload)},
          LATERAL (SELECT status, source FROM status_change WHERE ${theirs} ORDER BY serial DESC OFFSET 1 LIMIT 1) earlier
        WHERE status <> 'active' OR source = 'hand'
        UNION ALL
        SELECT person, result, id FROM ${stoppedBy(upload)},
          LATERAL (SELECT result, id FROM outcome WHERE ${theirs} AND result = ANY(${STOPS}) AND recorded_at >= ${createdAt}) heard`,
  );
}

/**
 * Lifts the stops that a reverted import made. One that anything else also gave stays, under that
 * source. Returns the step that lands it, which says how many people are no longer stopped.
 */
export async function stageUndoStops(
  job: JobContext,
  upload: Import,
  reason: string,
): Promise<(tx: Db, program: Program) => Promise<number>> {
  const filed = await saidByLaterFiles(job.db, upload);
  return async (tx, { id: programId }) => {
    const gravestLast = [...(await saidByPeople(tx, upload)), ...filed].sort(
      (a, b) => STOPS.indexOf(a.status) - STOPS.indexOf(b.status),
    );
    const lifted = await rows<{ person: number; status: Status }>(
      tx,
      sql`DELETE FROM hold WHERE program_id = ${programId} AND person IN (
            SELECT person FROM ${stoppedBy(upload)} JOIN ${peopleOf(programId)} b USING (person)
            WHERE NOT present OR ${atSitesOf(job.actor, sql`site_key`)}) RETURNING person, status`,
    );
    const before = new Map(lifted.map(({ person, status }) => [person, status]));
    const standing = new Map(
      gravestLast.filter(({ person }) => before.has(person)).map((one) => [one.person, one]),
    );
    await execute(
      tx,
      sql`INSERT INTO hold (program_id, person, status, source_id) SELECT ${programId}, *
          FROM jsonb_to_recordset(${json([...standing.values()])}) AS (person int, status text, "sourceId" uuid)`,
    );
    const now = await rows<NewStatus>(
      tx,
      sql`SELECT person, status FROM ${peopleOf(programId)} b WHERE person = ANY(${[...before.keys()]})`,
    );
    // Only an override is noted as it is, so that a later undoing does not take a file's word for one.
    const changes = now.filter(({ person, status }) => status !== before.get(person));
    const noted = changes.map(({ person }) => ({
      person,
      status: standing.get(person)?.status ?? 'active',
    }));
    await noteStatuses(tx, job.actor, programId, noted, { source: 'undo', reason });
    return changes.filter(({ status }) => !STOPS.includes(status)).length;
  };
}
