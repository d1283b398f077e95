import { gunzipSync, gzipSync } from 'node:zlib';
import { STILL_CURRENT } from './beneficiary.entity.js';
import type { Profile } from './profile.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { StatementChunk } from './statement-chunk.entity.js';

export function packStatements(profiles: readonly Profile[]): Buffer {
  return gzipSync(JSON.stringify(profiles));
}

export function unpackStatements(packed: Buffer): Profile[] {
  return JSON.parse(gunzipSync(packed).toString()) as Profile[];
}

/** The chunks of some revisions, oldest first, one statement at a time. */
export async function* chunksOf(
  db: Db,
  programId: string,
  wanted: (revision: number) => boolean,
): AsyncGenerator<{ revision: number; people: number[]; packed: Buffer }> {
  const keys = await rows<Pick<StatementChunk, 'revision' | 'position'>>(
    db,
    sql`SELECT revision, position FROM statement_chunk
        WHERE program_id = ${programId} AND packed IS NOT NULL ORDER BY revision, position`,
  );
  for (const key of keys.filter(({ revision }) => wanted(revision))) {
    const { people, packed } = await db.findOneByOrFail(StatementChunk, { programId, ...key });
    if (packed) yield { revision: key.revision, people, packed };
  }
}

/** Undoes one chunk that never landed, or removes the versions that one which did has replaced. */
export async function sweepChunk(tx: Db, { id, peopleRevision }: Program): Promise<boolean> {
  const chunk = await tx.findOneBy(StatementChunk, { programId: id, swept: false });
  if (!chunk) return false;
  const { programId, revision, position, people } = chunk;
  const theirs = sql`program_id = ${id} AND person = ANY(${people})`;
  if (revision > peopleRevision) {
    await execute(tx, sql`DELETE FROM beneficiary WHERE ${theirs} AND since = ${revision}`);
    const reopened = sql`UPDATE beneficiary SET until = ${STILL_CURRENT}`;
    await execute(tx, sql`${reopened} WHERE ${theirs} AND until = ${revision}`);
    await tx.delete(StatementChunk, { programId, revision, position });
  } else {
    await execute(tx, sql`DELETE FROM beneficiary WHERE ${theirs} AND until <= ${revision}`);
    await tx.update(StatementChunk, { programId, revision, position }, { swept: true });
  }
  return true;
}

function chunksAbout(db: Db, programId: string, person: number): Promise<StatementChunk[]> {
  return rows(
    db,
    sql`SELECT * FROM statement_chunk
        WHERE program_id = ${programId} AND ${person} = ANY(people) ORDER BY revision`,
  );
}

export async function statementsAbout(
  db: Db,
  programId: string,
  person: number,
): Promise<Profile[]> {
  const chunks = await chunksAbout(db, programId, person);
  return chunks.flatMap(({ people, packed }) =>
    packed ? unpackStatements(packed)[people.indexOf(person)] : [],
  );
}

export async function eraseStatements(tx: Db, programId: string, person: number): Promise<void> {
  for (const { revision, position, people, packed } of await chunksAbout(tx, programId, person)) {
    const place = people.indexOf(person);
    await tx.update(
      StatementChunk,
      { programId, revision, position },
      {
        people: people.toSpliced(place, 1),
        packed: packed && packStatements(unpackStatements(packed).toSpliced(place, 1)),
      },
    );
  }
}
