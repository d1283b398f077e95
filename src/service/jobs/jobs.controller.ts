import { Controller, Get, Post, Query } from '@nestjs/common';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal, Role } from '../access/principal.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { firstRow, ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { PageOf, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { conflict, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { JobTable } from './job-table.js';
import { Job } from './job.entity.js';
import { JobQuery, JobView, jobView } from './jobs.dto.js';

const roles: Role[] = ['coordinator', 'analyst'];

/** Those limited to some sites see only the jobs that they asked for. */
function visibleJobs({ id, role, programIds, sites }: Principal): Sql {
  if (role === 'admin') return sql`SELECT * FROM job WHERE true`;
  const own = sites.length > 0 ? sql`actor->>'id' = ${id}` : sql`true`;
  return sql`SELECT * FROM job
             WHERE program_id = ANY(${programIds}) AND ${role} = ANY(roles) AND ${own}`;
}

@Controller('jobs')
export class JobsController {
  constructor(
    private readonly database: Database,
    private readonly table: JobTable,
  ) {}

  @Get()
  @Endpoint({ summary: 'Jobs, newest first', roles, reach: 'own_sites', answer: PageOf(JobView) })
  async listJobs(@Who() who: Principal, @Query() query: JobQuery): Promise<Page<Plain<JobView>>> {
    const { programId, kind, subjectId, status } = query;
    const namesSubject = sql`${subjectId}::uuid::text IN (SELECT value FROM jsonb_each_text(payload))`;
    const found = await rows<Job>(
      this.database.db,
      sql`${visibleJobs(who)} AND ${ifGiven(programId, sql`program_id = ${programId}`)}
          AND ${ifGiven(kind, sql`kind = ${kind}`)} AND ${ifGiven(status, sql`status = ${status}`)}
          AND ${ifGiven(subjectId, namesSubject)} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, jobView);
  }

  @Get(':id')
  @Endpoint({
    summary: 'A job and its progress',
    roles,
    of: Job,
    reach: 'own_sites',
    answer: JobView,
  })
  async getJob(@Who() who: Principal, @Resource() { id }: Job): Promise<Plain<JobView>> {
    const job = await firstRow<Job>(this.database.db, sql`${visibleJobs(who)} AND id = ${id}`);
    if (!job) throw notFound('job');
    return jobView(job);
  }

  @Post(':id/cancel')
  @Endpoint({ summary: 'Cancel a job', roles, of: Job, reach: 'own_sites', answer: JobView })
  async cancelJob(@Who() who: Principal, @Resource() job: Job): Promise<Plain<JobView>> {
    await this.getJob(who, job);
    await this.table.cancel(who, job.id);
    const ended = await this.getJob(who, job);
    if (ended.status === 'cancelled') return ended;
    throw conflict('job_ended', `The job has already ${ended.status}.`);
  }
}
