import { Body, Controller, HttpStatus, Param, Put, Res } from '@nestjs/common';
import { ApiCreatedResponse } from '@nestjs/swagger';
import type { Response } from 'express';
import { Endpoint, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { OutcomeView, outcomeView } from '../listings/outcome.view.js';
import { IdPath } from '../platform/http/paths.js';
import type { Plain } from '../platform/plain.js';
import { NewOutcome } from './outcomes.dto.js';
import { OutcomesService } from './outcomes.service.js';

@Controller('outcomes')
export class OutcomesController {
  constructor(private readonly outcomes: OutcomesService) {}

  @Put(':id')
  @Endpoint({
    summary: 'Record what came of a call. Sent again under the same id, it counts once',
    roles: ['coordinator', 'caller'],
    reach: 'own_sites',
    answer: OutcomeView,
  })
  @ApiCreatedResponse({ description: 'Recorded for the first time.', type: OutcomeView })
  async putOutcome(
    @Who() who: Principal,
    @Param() { id }: IdPath,
    @Body() body: NewOutcome,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Plain<OutcomeView>> {
    const { outcome, isNew } = await this.outcomes.put(who, id, body);
    if (isNew) response.status(HttpStatus.CREATED);
    return outcomeView(outcome, true);
  }
}
