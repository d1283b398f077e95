import type { Beneficiary as FileRow, BeneficiaryReading } from '../../files/beneficiaries.js';
import { holdOnTwin } from '../../files/meaning/twins.js';
import type { Named } from '../../files/meaning/twins.js';
import { withPerson } from '../beneficiaries/current.js';
import { rows, sql } from '../platform/database/sql.js';
import type { ImportRun } from './importer.js';

const SHARED_PHONE = 'The phone is shared with someone already in the program. Both are kept.';
/** A phone with more owners than this is a clinic's, or a placeholder. */
const MOST_OWNERS = 100;

/** The reader compares a file's phones with one another; this, with those of earlier files. */
export async function checkSharedPhones(
  { job, program }: ImportRun,
  reading: BeneficiaryReading,
  newlyGiven: readonly FileRow[],
): Promise<void> {
  if (newlyGiven.length === 0) return;
  const phones = [...new Set(newlyGiven.map(({ phone }) => phone))];
  const owners = await rows<Named & { phone: string }>(
    job.db,
    // OFFSET 0 holds the planner to the index of phones, however small it takes the table to be.
    sql`SELECT b.id, b.name, b.phone, b.status FROM unnest(${phones}::text[]) wanted,
          LATERAL (SELECT * FROM (SELECT * FROM beneficiary WHERE phone = wanted OFFSET 0) any_version
                   WHERE program_id = ${program.id} AND present AND since <= ${program.peopleRevision}
                     AND until > ${program.peopleRevision} LIMIT ${MOST_OWNERS}) owner
          ${withPerson(sql`owner`)}`,
  );
  for (const row of owners.length > 0 ? newlyGiven : []) {
    const sharers = owners.filter(({ phone }) => phone === row.phone);
    if (sharers.length > 0) reading.warnings.add(SHARED_PHONE, row.row);
    const hold = holdOnTwin(row, sharers);
    if (hold) reading.holds.add(hold);
  }
}
