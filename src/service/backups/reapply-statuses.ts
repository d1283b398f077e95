import { STOPS } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { Beneficiary, STILL_CURRENT } from '../beneficiaries/beneficiary.entity.js';
import { erasedIds, numbersUsed, peopleWithIds } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { overrideStatuses, supersedes } from '../statuses/overrides.js';
import type { NewStatus } from '../statuses/overrides.js';
import { raiseHolds } from '../statuses/raise-holds.js';
import type { NewHold } from '../statuses/raise-holds.js';
import type { LaterStatus } from './later-facts.js';

const PEOPLE_AT_ONCE = 1000;

type Known = Pick<Person, 'person' | 'present' | 'status'> & { readonly overridden: boolean };

/**
 * Someone who joined after the backup is given a number with nothing but their id. They stay out of
 * sight until a file names them again, and then already have their status.
 */
async function findOrAdd(tx: Db, programId: string, ids: string[]): Promise<Map<string, Known>> {
  const found = await rows<Known & Pick<Person, 'id'>>(
    tx,
    sql`SELECT id, person, present, status,
          EXISTS (SELECT FROM hold WHERE program_id = b.program_id AND person = b.person) AS overridden
        FROM ${peopleWithIds(programId, ids)}`,
  );
  const known = new Map<string, Known>(found.map((person) => [person.id, person]));
  const firstFree = await numbersUsed(tx, programId);
  const newcomers = [...new Set(ids.filter((id) => !known.has(id)))].map((id, i) => {
    return { programId, person: firstFree + i, id, since: 0, present: false, features: {} };
  });
  if (newcomers.length > 0) await tx.insert(Beneficiary, newcomers);
  for (const { id, person } of newcomers) {
    known.set(id, { person, present: false, status: 'active', overridden: false });
  }
  return known;
}

/** Pairs each fact with its person, a batch at a time, and leaves out those who were erased. */
async function* withPeople<Fact extends Pick<Person, 'id'>>(
  tx: Db,
  program: Program,
  facts: readonly Fact[],
): AsyncGenerator<(readonly [Fact, Known])[]> {
  const isErased = await erasedIds(tx, program);
  const kept = facts.filter(({ id }) => !isErased(id));
  for (const batch of batchesOf(kept, PEOPLE_AT_ONCE)) {
    const ids = batch.map(({ id }) => id);
    const known = await findOrAdd(tx, program.id, ids);
    yield batch.flatMap((fact) => {
      const person = known.get(fact.id);
      return person ? [[fact, person] as const] : [];
    });
  }
}

function setFileStatuses(tx: Db, programId: string, changes: readonly NewStatus[]): Promise<void> {
  return execute(
    tx,
    sql`UPDATE beneficiary b SET file_status = c.status
        FROM jsonb_to_recordset(${json(changes)}) AS c (person int, status text)
        WHERE program_id = ${programId} AND b.person = c.person AND until = ${STILL_CURRENT}`,
  );
}

/** Counts the statuses that the backup did not have. No stop is made milder, and nobody active. */
export async function reapplyStatuses(
  tx: Db,
  actor: Actor,
  program: Program,
  statuses: readonly LaterStatus[],
): Promise<{ stops: number; others: number }> {
  const counts = { stops: 0, others: 0 };
  for await (const batch of withPeople(tx, program, statuses)) {
    const overrides: NewStatus[] = [];
    const fromFiles: NewStatus[] = [];
    for (const [{ status, fromFile }, { person, overridden, status: restored }] of batch) {
      if (!supersedes(status, restored)) continue;
      const isStop = STOPS.includes(status);
      (fromFile && !isStop && !overridden ? fromFiles : overrides).push({ person, status });
      counts[isStop ? 'stops' : 'others']++;
    }
    await overrideStatuses(tx, actor, program.id, overrides, { source: 'restore' });
    await setFileStatuses(tx, program.id, fromFiles);
  }
  return counts;
}

export async function reapplyHolds(
  tx: Db,
  actor: Actor,
  program: Program,
  holds: readonly NewHold[],
): Promise<void> {
  await raiseHolds(tx, actor, program, holds, null);
  // That passes over those who are out of sight, whose holds must be waiting when they come back.
  for await (const batch of withPeople(tx, program, holds)) {
    const unseen = batch.flatMap(([hold, { person, present }]) =>
      present ? [] : { ...hold, person },
    );
    await execute(
      tx,
      sql`INSERT INTO file_hold (program_id, person, kind, header, cause, value, suspected)
          SELECT ${program.id}::uuid, * FROM jsonb_to_recordset(${json(unseen)})
            AS (person int, kind text, header text, cause text, value text, suspected text)
          ON CONFLICT DO NOTHING`,
    );
  }
}
