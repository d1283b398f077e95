import { createHmac } from 'node:crypto';
import type { Status } from '../../engine/cohort/people.js';
import { withAsciiDigits } from '../../files/cells/text.js';
import { atSitesOf, seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { notFound } from '../platform/http/problem.js';
import type { Program } from '../programs/program.entity.js';
import { hasShownId } from './aliases.js';
import { Erasure } from './beneficiary.entity.js';
import type { Beneficiary } from './beneficiary.entity.js';

/** A person as they are now: what the files say, under any override or hold. */
export interface Person extends Beneficiary {
  readonly id: string;
  readonly status: Status;
}

/**
 * A subquery of everyone's current version, including those who are no longer `present`. The
 * program's id is hidden from the planner, which would take a new program to have no people.
 */
export function peopleOf(id: string | Sql): Sql {
  const programId = sql`(SELECT ${id}::uuid)`;
  const revision = sql`(SELECT people_revision FROM program WHERE id = ${programId})`;
  const given = sql`coalesce(hold.status, file_status, 'active')`;
  const isHeld = sql`EXISTS (SELECT FROM file_hold h
    WHERE h.program_id = ${programId} AND h.person = version.person AND NOT released)`;
  return sql`(
    SELECT version.*, CASE WHEN ${given} = 'active' AND ${isHeld} THEN 'held' ELSE ${given} END AS status
    FROM beneficiary version LEFT JOIN hold USING (program_id, person)
    WHERE version.program_id = ${programId} AND since <= ${revision} AND until > ${revision})`;
}

/** Joins each row of a table to its person, as `b`. The limit forces a look-up by key. */
export function withPerson(table: Sql): Sql {
  return sql`LEFT JOIN LATERAL (
    SELECT * FROM ${peopleOf(sql`${table}.program_id`)} people
    WHERE people.person = ${table}.person LIMIT 1) b ON true`;
}

/** One look-up for each id, whatever the planner believes about a table that is growing fast. */
export function peopleWithIds(programId: string, ids: readonly string[]): Sql {
  return sql`unnest(${ids}::text[]) wanted,
    LATERAL (SELECT * FROM ${peopleOf(programId)} people WHERE id = wanted LIMIT 1) b`;
}

export async function findPerson(
  db: Db,
  who: Principal,
  programId: string,
  id: string,
): Promise<Person> {
  const person = await firstRow<Person>(
    db,
    sql`SELECT * FROM ${peopleOf(programId)} b
        WHERE ${hasShownId(id, seesIdentities(who))} AND present AND ${atSitesOf(who, sql`site_key`)}`,
  );
  if (!person) throw notFound('beneficiary');
  return person;
}

export async function statusOf(db: Db, programId: string, person: number): Promise<Status> {
  const query = sql`SELECT status FROM ${peopleOf(programId)} b WHERE person = ${person}`;
  return (await rows<Person>(db, query))[0].status;
}

/** One more than the highest number that has been given to anyone. */
export async function numbersUsed(db: Db, programId: string): Promise<number> {
  const query = sql`SELECT coalesce(max(person) + 1, 0) AS used
                    FROM beneficiary WHERE program_id = ${programId}`;
  return (await rows<{ used: number }>(db, query))[0].used;
}

export function fingerprint({ secret }: Program, id: string): string {
  return createHmac('sha256', secret).update(`erased ${id}`).digest('hex');
}

/** Gives a test of whether an id belongs to someone who was erased. */
export async function erasedIds(db: Db, program: Program): Promise<(id: string) => boolean> {
  const erasures = await db.findBy(Erasure, { programId: program.id });
  const fingerprints = new Set(erasures.map((erasure) => erasure.fingerprint));
  const isKnown = (id: string): boolean => fingerprints.has(fingerprint(program, id));
  return (id) => fingerprints.size > 0 && [...new Set([id, withAsciiDigits(id)])].some(isKnown);
}
