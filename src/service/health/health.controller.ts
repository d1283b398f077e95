import { Controller, Get, HttpStatus } from '@nestjs/common';
import { Endpoint } from '../access/endpoint.js';
import { JobQueue } from '../jobs/job-queue.js';
import { SECOND_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { exists, sql } from '../platform/database/sql.js';
import { within } from '../platform/deadline.js';
import { ChoiceField } from '../platform/http/fields.js';
import { Problem } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';

const PATIENCE_MS = 3 * SECOND_MS;

class Health {
  @ChoiceField(['ok']) status!: 'ok';
}

function unavailable(part: string): Problem {
  return new Problem(HttpStatus.SERVICE_UNAVAILABLE, 'unavailable', `${part} is not answering.`);
}

@Controller('health')
export class HealthController {
  constructor(
    private readonly database: Database,
    private readonly queue: JobQueue,
  ) {}

  @Get('live')
  @Endpoint({
    summary: 'Whether the process is up',
    roles: 'public',
    reach: 'no_site',
    answer: Health,
  })
  checkLive(): Plain<Health> {
    return { status: 'ok' };
  }

  @Get('ready')
  @Endpoint({
    summary: 'Whether the database and Redis answer',
    roles: 'public',
    reach: 'no_site',
    answer: Health,
  })
  async checkReady(): Promise<Plain<Health>> {
    const answered = exists(this.database.db, sql`SELECT`).catch(() => false);
    const [database, queue] = await Promise.all([
      within(PATIENCE_MS, answered, false),
      this.queue.answers(),
    ]);
    if (!database) throw unavailable('The database');
    if (!queue) throw unavailable('Redis');
    return { status: 'ok' };
  }
}
