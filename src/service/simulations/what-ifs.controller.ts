import { Body, Controller, Get, HttpStatus, Post } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { checkField, conflict, invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { NO_MODEL } from './simulation-kind.js';
import { Simulation } from './simulation.entity.js';
import { SIMULATORS, simulationView } from './simulations.dto.js';
import { NewWhatIf, WholeWhatIf } from './what-if.dto.js';
import { questionIn, whatIfJob } from './what-if.job.js';

function checkOrder(order: NewWhatIf, { settings, activeModelId }: Program): void {
  const { domain, people, budgets } = order;
  if (domain === undefined && people !== undefined) throw invalid('people', 'needs a domain');
  checkField('budgets', () => questionIn({ domain, budgets, planners: ['random'] }, settings));
  checkField('planners', () => questionIn(order, settings));
  if (domain === undefined && activeModelId === null) throw conflict('no_model', NO_MODEL);
}

@Controller()
export class WhatIfsController {
  constructor(private readonly database: Database) {}

  @Post('programs/:id/what-ifs')
  @Endpoint({
    summary: 'Simulate planners across budgets. The result is {simulationId}',
    ...SIMULATORS,
    of: Program,
    status: HttpStatus.ACCEPTED,
    answer: AcceptedJob,
  })
  runWhatIf(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewWhatIf,
  ): Promise<Plain<AcceptedJob>> {
    checkOrder(order, program);
    return this.database.transaction((tx) => enqueue(tx, who, program.id, whatIfJob, order));
  }

  @Get('what-ifs/:id')
  @Endpoint({
    summary: 'Simulated engagement against budget',
    ...SIMULATORS,
    of: Simulation,
    answer: WholeWhatIf,
  })
  getWhatIf(@Resource() simulation: Simulation): Plain<WholeWhatIf> {
    return { ...simulationView(simulation), figures: whatIfJob.figuresOf(simulation) };
  }
}
