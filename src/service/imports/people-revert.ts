import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { BLANK_PROFILE, overlaid, sameProfile } from '../beneficiaries/profile.js';
import type { Profile } from '../beneficiaries/profile.js';
import { StatementChunk } from '../beneficiaries/statement-chunk.entity.js';
import { chunksOf, unpackStatements } from '../beneficiaries/statements.js';
import type { JobContext } from '../jobs/job-kind.js';
import { batchesOf } from '../platform/collections.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import type { Landing } from './importer.js';
import { PEOPLE_AT_ONCE, PeopleRevision } from './people-revision.js';
import type { Version } from './people-revision.js';

/** How many profiles are held in memory in one pass over the other imports. */
const REPLAYED_AT_ONCE = 250_000;

/** What every import but one says about some people. Those whom no other names are absent. */
async function replay(
  { db, programId }: JobContext,
  people: ReadonlySet<number>,
  wanted: (revision: number) => boolean,
): Promise<Map<number, Profile>> {
  const profiles = new Map<number, Profile>();
  for await (const chunk of chunksOf(db, programId, wanted)) {
    if (!chunk.people.some((person) => people.has(person))) continue;
    unpackStatements(chunk.packed).forEach((statement, i) => {
      const person = chunk.people[i];
      // To be missing from a register does not put someone in the program.
      if (!people.has(person) || (statement.fileStatus === 'suspended' && !profiles.has(person)))
        return;
      profiles.set(person, overlaid(profiles.get(person) ?? BLANK_PROFILE, statement));
    });
  }
  return profiles;
}

async function restore(
  job: JobContext,
  revision: PeopleRevision,
  people: number[],
  profiles: ReadonlyMap<number, Profile>,
): Promise<void> {
  const query = sql`SELECT * FROM ${peopleOf(job.programId)} b WHERE person = ANY(${people})`;
  const versions: Version[] = [];
  for (const current of await rows<Person>(job.db, query)) {
    const { person, id, alias } = current;
    const profile = profiles.get(person);
    if (profile && sameProfile(profile, current)) continue;
    versions.push({
      ...(profile ?? BLANK_PROFILE),
      person,
      id,
      alias,
      present: profile !== undefined,
    });
    if (profile && profile.fileStatus !== current.fileStatus) {
      revision.noteStatus(person, profile.fileStatus, current.status);
    }
  }
  await revision.write(versions, people);
}

/** Leaves people as the other imports describe them. Overrides, and so opt-outs, are untouched. */
export async function stagePeopleRevert(
  job: JobContext,
  program: Program,
  reverted: number,
): Promise<Landing> {
  const named: number[] = [];
  for await (const { people } of chunksOf(job.db, program.id, (n) => n === reverted)) {
    named.push(...people);
  }
  const revision = new PeopleRevision(job, program);
  let done = 0;
  for (const part of batchesOf(named, REPLAYED_AT_ONCE)) {
    const remaining = (n: number): boolean => n !== reverted && n <= program.peopleRevision;
    const profiles = await replay(job, new Set(part), remaining);
    for (const people of batchesOf(part, PEOPLE_AT_ONCE)) {
      job.progress({ stage: 'reverting', done: done / named.length });
      await restore(job, revision, people, profiles);
      done += people.length;
    }
  }
  return async (tx, locked) => {
    await tx.update(
      StatementChunk,
      { programId: program.id, revision: reverted },
      { packed: null },
    );
    return revision.land(tx, locked);
  };
}
