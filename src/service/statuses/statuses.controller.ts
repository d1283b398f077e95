import { Body, Controller, Param, Put } from '@nestjs/common';
import { STATUSES } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { findPerson, STOPS } from '../beneficiaries/current.js';
import { Database } from '../platform/database/database.js';
import { ChoiceField, TextField } from '../platform/http/fields.js';
import { forbidden } from '../platform/http/problem.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { holdStatuses } from './holds.js';

class StatusDecision {
  @ChoiceField(STATUSES.filter((status) => status !== 'unknown')) status!: Status;
  @TextField({ max: 1000 }) reason!: string;
}

@Controller('programs/:id/beneficiaries/:beneficiaryId/status')
export class StatusesController {
  constructor(private readonly database: Database) {}

  @Put()
  @Endpoint({
    summary: "Change a person's status by hand. Nothing else can undo an opt-out",
    roles: ['coordinator'],
    of: Program,
  })
  setBeneficiaryStatus(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Param('beneficiaryId') beneficiaryId: string,
    @Body() { status, reason }: StatusDecision,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const { person, status: before } = await findPerson(tx, who, programId, beneficiaryId);
      if (who.sessionId === null && STOPS.includes(before) && !STOPS.includes(status)) {
        throw forbidden(`Only a person can undo the status ${before}, and not an API key.`);
      }
      await holdStatuses(tx, who, program, [{ person, status }], { source: 'hand', reason });
      await record(tx, who, 'beneficiary.status_changed', { programId, person });
    });
  }
}
