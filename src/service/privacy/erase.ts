import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Beneficiary, Erasure } from '../beneficiaries/beneficiary.entity.js';
import { fingerprint } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { eraseStatements } from '../beneficiaries/statements.js';
import { recheck } from '../callable/recheck.js';
import { eraseFromHistory } from '../history/imported-history.js';
import { eraseFromDraws } from '../listings/draw-slab.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { Identity } from './identity.js';
import { eraseFromImportRecords } from './import-records.js';
import { eraseFromKeptUploads } from './kept-uploads.js';

/** Every table with a row about one person, those that refer to others first. */
const PERSONAL_TABLES = [
  sql`outcome`,
  sql`entry`,
  sql`call_request`,
  sql`status_change`,
  sql`hold`,
  sql`file_hold`,
  sql`trial_assignment`,
  sql`beneficiary`,
];

/** For when only a fingerprint is known of someone, which cannot find her phone or her name. */
export async function forgetUploads(tx: Db, programId: string): Promise<void> {
  const imports = sql`FROM import WHERE program_id = ${programId}`;
  await execute(tx, sql`DELETE FROM stored_file WHERE id IN (SELECT file_id ${imports})`);
  await execute(tx, sql`UPDATE bad_row SET cells = '{}' WHERE import_id IN (SELECT id ${imports})`);
  await execute(
    tx,
    sql`UPDATE import SET file_name = NULL WHERE program_id = ${programId} AND revision IS NULL`,
  );
}

/** Leaves only a number that is never given again, and a fingerprint. `program` must be locked. */
export async function erase(tx: Db, actor: Actor, program: Program, who: Person): Promise<void> {
  const { programId, person } = who;
  const identity = await Identity.load(tx, program, who);
  const theirs = sql`program_id = ${programId} AND person = ${person}`;
  await execute(
    tx,
    sql`DELETE FROM alert WHERE ${theirs} AND kind IN ('urgent_outcome', 'stop_disputed')`,
  );
  // She leaves the lists first, so that whoever holds a printed one is told.
  await execute(tx, sql`UPDATE beneficiary SET present = false WHERE ${theirs}`);
  await recheck(tx, programId, actor.now, [person]);
  for (const table of PERSONAL_TABLES) await execute(tx, sql`DELETE FROM ${table} WHERE ${theirs}`);
  await execute(
    tx,
    sql`UPDATE file_hold SET value = '' WHERE program_id = ${programId} AND cause = 'duplicate' AND value = ${who.id}`,
  );
  await eraseStatements(tx, programId, person);
  await eraseFromHistory(tx, programId, person);
  await eraseFromDraws(tx, programId, person);
  await eraseFromKeptUploads(tx, program, identity);
  await eraseFromImportRecords(tx, identity);
  await tx.insert(Beneficiary, { programId, person, since: 0, present: false, features: {} });
  await tx.insert(Erasure, { programId, fingerprint: fingerprint(program, who.id) });
  await record(tx, actor, 'beneficiary.erased', { programId, person });
}
