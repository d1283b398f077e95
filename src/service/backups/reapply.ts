import type { Actor } from '../access/principal.js';
import { Beneficiary, Erasure } from '../beneficiaries/beneficiary.entity.js';
import {
  erasedIds,
  fingerprint,
  numbersUsed,
  peopleOf,
  peopleWithIds,
} from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { IMPORTERS } from '../imports/importers.js';
import { batchesOf } from '../platform/collections.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { erase, forgetUploads } from '../privacy/erase.js';
import type { Program } from '../programs/program.entity.js';
import { overrideStatuses, supersedes } from '../statuses/overrides.js';
import type { NewStatus } from '../statuses/overrides.js';
import type { Stop } from './later-facts.js';

const STOPS_AT_ONCE = 1000;
const IDS_AT_ONCE = 50_000;

/** Clears what an import had written ahead when the backup was taken. */
export async function discardStaged(tx: Db, program: Program): Promise<void> {
  for (const importer of Object.values(IMPORTERS)) {
    for (let more = true; more;) more = await importer.sweep(tx, program);
  }
}

async function findByIds(tx: Db, programId: string, ids: readonly string[]): Promise<Person[]> {
  return rows(tx, sql`SELECT b.* FROM ${peopleWithIds(programId, ids)}`);
}

/** A fingerprint cannot be read back, so everyone's is worked out and compared. */
async function idsWithFingerprints(
  tx: Db,
  program: Program,
  wanted: ReadonlySet<string>,
): Promise<string[]> {
  const found: string[] = [];
  const end = await numbersUsed(tx, program.id);
  for (let from = 0; from < end; from += IDS_AT_ONCE) {
    const query = sql`SELECT id FROM ${peopleOf(program.id)} b
                      WHERE person >= ${from} AND person < ${from + IDS_AT_ONCE} AND id IS NOT NULL`;
    for (const { id } of await rows<Pick<Person, 'id'>>(tx, query)) {
      if (wanted.has(fingerprint(program, id))) found.push(id);
    }
  }
  return found;
}

/** Returns how many erasures the backup did not have. */
export async function reapplyErasures(
  tx: Db,
  actor: Actor,
  program: Program,
  fingerprints: readonly string[],
): Promise<number> {
  const missing = new Set(fingerprints);
  for (const known of await tx.findBy(Erasure, { programId: program.id }))
    missing.delete(known.fingerprint);
  if (missing.size === 0) return 0;
  const ids = await idsWithFingerprints(tx, program, missing);
  for (const person of await findByIds(tx, program.id, ids))
    await erase(tx, actor, program, person);
  // The rest joined after the backup. An upload that it kept may name them, and so may a later file.
  await forgetUploads(tx, program.id);
  await execute(
    tx,
    sql`INSERT INTO erasure (program_id, fingerprint)
        SELECT ${program.id}, unnest(${[...missing]}::text[]) ON CONFLICT DO NOTHING`,
  );
  return missing.size;
}

/**
 * Someone who joined after the backup is given a number with nothing but their id. They stay out of
 * sight until a file names them again, and are then already stopped.
 */
async function changesFor(tx: Db, programId: string, stops: readonly Stop[]): Promise<NewStatus[]> {
  const found = await findByIds(
    tx,
    programId,
    stops.map(({ id }) => id),
  );
  const known = new Map(found.map((person) => [person.id, person]));
  const changes: NewStatus[] = [];
  const newcomers: Partial<Beneficiary>[] = [];
  const firstFree = await numbersUsed(tx, programId);
  for (const { id, status } of stops) {
    const current = known.get(id);
    const person = current?.person ?? firstFree + newcomers.length;
    if (!current) newcomers.push({ programId, person, id, since: 0, present: false, features: {} });
    if (!current || supersedes(status, current.status)) changes.push({ person, status });
  }
  if (newcomers.length > 0) await tx.insert(Beneficiary, newcomers);
  return changes;
}

/** Returns how many stops the backup did not have. No status is ever made milder. */
export async function reapplyStops(
  tx: Db,
  actor: Actor,
  program: Program,
  stops: readonly Stop[],
): Promise<number> {
  const isErased = await erasedIds(tx, program);
  let count = 0;
  for (const batch of batchesOf(
    stops.filter(({ id }) => !isErased(id)),
    STOPS_AT_ONCE,
  )) {
    const changes = await changesFor(tx, program.id, batch);
    await overrideStatuses(tx, actor, program, changes, { source: 'restore' });
    count += changes.length;
  }
  return count;
}
