import { atSitesOf } from '../access/principal.js';
import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { MISSING, overlaid } from '../beneficiaries/profile.js';
import { personWithin, spansCovering } from '../history/blocks.js';
import { batchesOf } from '../platform/collections.js';
import { rows, sql } from '../platform/database/sql.js';
import type { ImportRun } from './importer.js';
import { PEOPLE_AT_ONCE } from './people-revision.js';
import type { PeopleRevision } from './people-revision.js';

/**
 * Suspends those at the importer's sites who could be listed, and whom a whole register does not
 * name. `named` has a 1 for each person's number that it does. Returns who they are.
 */
export async function suspendMissing(
  run: ImportRun,
  revision: PeopleRevision,
  named: Uint8Array,
): Promise<number[]> {
  const { job, program } = run;
  const people = sql`FROM ${peopleOf(program.id)} b WHERE present`;
  const missing: number[] = [];
  for (const span of spansCovering(named.length)) {
    const [{ found }] = await rows<{ found: number[] | null }>(
      job.db,
      sql`SELECT array_agg(person) AS found ${people} AND ${personWithin(span)}
          AND status IN ('active', 'held') AND coalesce(file_status, 'active') = 'active'
          AND ${atSitesOf(job.actor, sql`site_key`)}`,
    );
    for (const person of found ?? []) if (!named[person]) missing.push(person);
  }
  for (const batch of run.mayLand() ? batchesOf(missing, PEOPLE_AT_ONCE) : []) {
    const current = await rows<Person>(job.db, sql`SELECT * ${people} AND person = ANY(${batch})`);
    const versions = current.map((one) => ({
      ...overlaid(one, MISSING),
      person: one.person,
      id: one.id,
      alias: one.alias,
      present: true,
    }));
    await revision.write(
      versions,
      batch,
      batch.map(() => MISSING),
    );
  }
  return missing;
}
