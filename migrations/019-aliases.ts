import type { QueryRunner } from 'typeorm';
import { PhoneIds } from '../src/files/meaning/phone-ids.js';
import { giveAliases, withNumbersAsIds } from '../src/service/beneficiaries/aliases.js';
import type { Identified } from '../src/service/beneficiaries/aliases.js';
import { rows, sql } from '../src/service/platform/database/sql.js';
import type { Db } from '../src/service/platform/database/sql.js';
import { Migration } from './migration.js';

const PEOPLE_AT_ONCE = 20_000;

async function* candidatesIn(db: Db, programId: string): AsyncGenerator<Identified[]> {
  for (let after = -1; ;) {
    const people = await withNumbersAsIds(db, programId, { after, limit: PEOPLE_AT_ONCE });
    if (people.length === 0) return;
    yield people;
    after = people[people.length - 1].person;
  }
}

/**
 * Stored ids that are phones are found as an import finds them, which SQL cannot do. The ids
 * themselves stay, and with them every stop, fingerprint, trial arm and draw.
 */
export class Aliases1798156800019 extends Migration {
  protected readonly statements = `
    ALTER TABLE beneficiary ADD alias text;
    CREATE INDEX beneficiary_by_alias ON beneficiary (program_id, alias) WHERE alias IS NOT NULL;
  `;

  override async up(runner: QueryRunner): Promise<void> {
    await super.up(runner);
    const db = runner.manager;
    const programs = await rows<{ id: string; secret: string; country: string | null }>(
      db,
      sql`SELECT id, secret, settings->>'country' AS country FROM program`,
    );
    for (const program of programs) {
      const phoneIds = new PhoneIds(program.country ?? undefined);
      for await (const people of candidatesIn(db, program.id))
        for (const { id, phone } of people) phoneIds.see(id, phone);
      for await (const people of candidatesIn(db, program.id))
        await giveAliases(db, program, people, phoneIds);
    }
  }
}
