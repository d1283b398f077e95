import { Controller, Get, Query } from '@nestjs/common';
import { Endpoint } from '../access/endpoint.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { ifGiven, rows, sql } from '../platform/database/sql.js';
import { PageOf, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { ActivityQuery, ActivityView, activityView } from './activity.dto.js';
import type { Activity } from './activity.entity.js';

@Controller('activity')
export class ActivityController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: 'The activity log, newest first',
    roles: [],
    reach: 'all_sites',
    answer: PageOf(ActivityView),
  })
  async listActivity(@Query() query: ActivityQuery): Promise<Page<Plain<ActivityView>>> {
    const { programId, actorId, action, from, until } = query;
    const found = await rows<Activity & { beneficiaryId: string | null }>(
      this.database.db,
      sql`SELECT a.*, (SELECT id FROM beneficiary
                       WHERE program_id = a.program_id AND person = a.person LIMIT 1) beneficiary_id
          FROM activity a
          WHERE ${ifGiven(programId, sql`program_id = ${programId}`)}
            AND ${ifGiven(actorId, sql`actor_id = ${actorId}`)}
            AND ${ifGiven(action, sql`${action} IN (action, split_part(action, '.', 1))`)}
            AND ${ifGiven(from, sql`at >= ${from && new Date(from)}`)}
            AND ${ifGiven(until, sql`at < ${until && new Date(until)}`)}
            AND ${newestFirst(query)}`,
    );
    return toPage(found, query, activityView);
  }
}
