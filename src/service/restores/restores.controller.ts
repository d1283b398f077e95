import { Controller, Get, Post, Query } from '@nestjs/common';
import { IsNull, LessThanOrEqual } from 'typeorm';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Restore } from './restore.entity.js';
import { RestoreView, restoreView } from './restores.dto.js';

@Controller('restores')
export class RestoresController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: 'Restores, newest first',
    roles: [],
    reach: 'all_sites',
    answer: PageOf(RestoreView),
  })
  async listRestores(@Query() query: PageQuery): Promise<Page<Plain<RestoreView>>> {
    const statement = sql`SELECT * FROM restore WHERE ${newestFirst(query)}`;
    return toPage(await rows<Restore>(this.database.db, statement), query, restoreView);
  }

  @Post(':id/confirm')
  @Endpoint({
    summary: 'Confirm a restore and any before it, so that lists resume',
    roles: [],
    of: Restore,
    reach: 'all_sites',
    answer: RestoreView,
  })
  confirmRestore(
    @Who() who: Principal,
    @Resource() { id, serial }: Restore,
  ): Promise<Plain<RestoreView>> {
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.update(
        Restore,
        { serial: LessThanOrEqual(serial), confirmedAt: IsNull() },
        { confirmedAt: who.now, confirmedBy: who.name },
      );
      if (affected) await record(tx, who, 'restore.confirmed', { subjectId: id });
      return restoreView(await tx.findOneByOrFail(Restore, { id }));
    });
  }
}
