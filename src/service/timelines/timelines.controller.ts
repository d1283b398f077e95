import { Controller, Get, Param } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import { seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { findPerson } from '../beneficiaries/current.js';
import { Database } from '../platform/database/database.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { readTimeline } from './read-timeline.js';
import { Timeline } from './timeline.dto.js';

@Controller('programs/:id/beneficiaries/:beneficiaryId/timeline')
export class TimelinesController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: "A person's states, listings, outcomes and changes of status",
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'own_sites',
    answer: Timeline,
  })
  async getTimeline(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Param('beneficiaryId') beneficiaryId: string,
  ): Promise<Plain<Timeline>> {
    const { db } = this.database;
    const { programId, person } = await findPerson(db, who, program.id, beneficiaryId);
    const identities = seesIdentities(who);
    if (identities) await record(db, who, 'beneficiary.timeline_read', { programId, person });
    return readTimeline(db, program, person, identities);
  }
}
