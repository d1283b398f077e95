import { Body, Controller, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { checkModel } from '../models/model-store.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { HealthCheck } from './health-check.entity.js';
import { healthCheckJob } from './health-check.job.js';
import { HealthCheckView, NewHealthCheck } from './model-health.dto.js';

const readers = ['coordinator', 'analyst'] as const;

function viewOf({
  id,
  modelId,
  otherModelId,
  health,
  createdAt,
}: HealthCheck): Plain<HealthCheckView> {
  return { id, modelId, otherModelId, health, createdAt };
}

@Controller()
export class ModelHealthController {
  constructor(private readonly database: Database) {}

  @Post('programs/:id/health-checks')
  @Endpoint({
    summary: "Check a model's calibration and drift. The result is {healthCheckId}",
    roles: ['analyst'],
    of: Program,
    reach: 'all_sites',
    status: HttpStatus.ACCEPTED,
    answer: AcceptedJob,
  })
  checkModelHealth(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewHealthCheck,
  ): Promise<Plain<AcceptedJob>> {
    const { modelId = program.activeModelId, otherModelId = null } = order;
    if (modelId === null) throw invalid('modelId', 'is needed, since no model is active');
    return this.database.transaction(async (tx) => {
      await checkModel(tx, program.id, modelId, 'modelId');
      await checkModel(tx, program.id, otherModelId, 'otherModelId');
      return enqueue(tx, who, program.id, healthCheckJob, { modelId, otherModelId });
    });
  }

  @Get('programs/:id/health-checks')
  @Endpoint({
    summary: 'Checks of models, newest first',
    roles: readers,
    of: Program,
    reach: 'no_site',
    answer: PageOf(HealthCheckView),
  })
  async listHealthChecks(
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<HealthCheckView>>> {
    const found = await rows<HealthCheck>(
      this.database.db,
      sql`SELECT * FROM health_check WHERE program_id = ${id} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, viewOf);
  }

  @Get('health-checks/:id')
  @Endpoint({
    summary: 'One check of a model',
    roles: readers,
    of: HealthCheck,
    reach: 'no_site',
    answer: HealthCheckView,
  })
  getHealthCheck(@Resource() check: HealthCheck): Plain<HealthCheckView> {
    return viewOf(check);
  }
}
