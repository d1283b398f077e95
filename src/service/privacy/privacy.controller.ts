import { Controller, Delete, Get, Param } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { hasDataJobs } from '../imports/imports.service.js';
import { Database } from '../platform/database/database.js';
import { firstRow, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { Dossier, readDossier } from './dossier.js';
import { erase } from './erase.js';
import { Scrubber } from './scrubber.js';

/** Something is still held about a person whose import was reverted, so they are found too. */
async function findHeld(db: Db, programId: string, id: string): Promise<Person> {
  const person = await firstRow<Person>(
    db,
    sql`SELECT * FROM ${peopleOf(programId)} b WHERE id = ${id}`,
  );
  if (!person) throw notFound('beneficiary');
  return person;
}

@Controller('programs/:id/beneficiaries/:beneficiaryId')
export class PrivacyController {
  constructor(
    private readonly database: Database,
    private readonly scrubber: Scrubber,
  ) {}

  @Get('export')
  @Endpoint({
    summary: 'All that is held about a person',
    roles: [],
    of: Program,
    reach: 'all_sites',
    answer: Dossier,
  })
  async exportBeneficiary(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Param('beneficiaryId') beneficiaryId: string,
  ): Promise<Plain<Dossier>> {
    const { db } = this.database;
    const held = await findHeld(db, program.id, beneficiaryId);
    await record(db, who, 'beneficiary.exported', { programId: program.id, person: held.person });
    return readDossier(db, program, held);
  }

  @Delete()
  @Endpoint({
    summary: 'Erase a person for good. No import brings them back',
    roles: [],
    of: Program,
    reach: 'all_sites',
  })
  async eraseBeneficiary(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Param('beneficiaryId') beneficiaryId: string,
  ): Promise<void> {
    await this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, id);
      const held = await findHeld(tx, id, beneficiaryId);
      if (await hasDataJobs(tx, id)) {
        const detail = 'An import or a list is under way, and may hold them. Wait, or cancel it.';
        throw conflict('busy', detail);
      }
      await erase(tx, who, program, held);
    });
    await this.scrubber.run();
  }
}
