import { Body, Controller, Param, Put } from '@nestjs/common';
import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { clearAlerts } from '../alerts/raise.js';
import { findPerson } from '../beneficiaries/current.js';
import { recheck } from '../callable/recheck.js';
import { Database } from '../platform/database/database.js';
import { sql } from '../platform/database/sql.js';
import { ChoiceField, TextField } from '../platform/http/fields.js';
import { forbidden } from '../platform/http/problem.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { overrideStatuses, SETTABLE_STATUSES } from './overrides.js';
import { releaseHolds } from './settle-holds.js';

class StatusDecision {
  @ChoiceField(SETTABLE_STATUSES) status!: Status;
  @TextField({ max: 1000 }) reason!: string;
}

@Controller('programs/:id/beneficiaries/:beneficiaryId/status')
export class StatusesController {
  constructor(private readonly database: Database) {}

  @Put()
  @Endpoint({
    summary: "Change a person's status by hand, which also settles their holds",
    roles: ['coordinator'],
    of: Program,
    reach: 'own_sites',
  })
  setBeneficiaryStatus(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Param('beneficiaryId') beneficiaryId: string,
    @Body() { status, reason }: StatusDecision,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      await lockProgram(tx, programId);
      const { person, status: before } = await findPerson(tx, who, programId, beneficiaryId);
      if (
        who.sessionId === null &&
        (STOPS.includes(before) || before === 'held') &&
        !STOPS.includes(status)
      ) {
        throw forbidden(`Only a person can undo the status ${before}, and not an API key.`);
      }
      await overrideStatuses(tx, who, programId, [{ person, status }], { source: 'hand', reason });
      // A hold that lay unseen beneath another status has not been looked into.
      if (before === 'held') await releaseHolds(tx, who, programId, sql`person = ${person}`);
      await clearAlerts(tx, who.now, { programId, kind: 'stop_disputed', person });
      await recheck(tx, programId, who.now, [person]);
      await record(tx, who, 'beneficiary.status_changed', { programId, person });
    });
  }
}
