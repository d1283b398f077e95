import { Controller, Get, Query } from '@nestjs/common';
import { Endpoint, InProgram } from '../access/endpoint.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import type { Simulation } from './simulation.entity.js';
import { SIMULATORS, SimulationView, simulationView } from './simulations.dto.js';

@Controller()
export class SimulationsController {
  constructor(private readonly database: Database) {}

  @Get('programs/:id/simulations')
  @Endpoint({
    summary: 'Simulations of every kind, newest first',
    ...SIMULATORS,
    of: Program,
    answer: PageOf(SimulationView),
  })
  async listSimulations(
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<SimulationView>>> {
    const found = await rows<Simulation>(
      this.database.db,
      sql`SELECT * FROM simulation WHERE program_id = ${id} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, simulationView);
  }
}
