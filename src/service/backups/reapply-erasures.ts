import type { Actor } from '../access/principal.js';
import { Erasure } from '../beneficiaries/beneficiary.entity.js';
import { fingerprint, numbersUsed, peopleOf, peopleWithIds } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { erase, forgetUploads } from '../privacy/erase.js';
import type { Program } from '../programs/program.entity.js';

const IDS_AT_ONCE = 50_000;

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
  const people = await rows<Person>(tx, sql`SELECT b.* FROM ${peopleWithIds(program.id, ids)}`);
  for (const person of people) await erase(tx, actor, program, person);
  // The rest joined after the backup. An upload that it kept may name them, and so may a later file.
  if (people.length < missing.size) await forgetUploads(tx, program.id);
  await execute(
    tx,
    sql`INSERT INTO erasure (program_id, fingerprint)
        SELECT ${program.id}, unnest(${[...missing]}::text[]) ON CONFLICT DO NOTHING`,
  );
  return missing.size;
}
