import { Controller, Get, Post, Query, StreamableFile } from '@nestjs/common';
import { IntersectionType, PickType } from '@nestjs/swagger';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { checkIsLive, withLockedList } from '../call-lists/locked-list.js';
import { CallList } from '../listings/call-list.entity.js';
import { Database } from '../platform/database/database.js';
import { DownloadQuery, Downloads, SHEET_TYPES } from '../platform/http/downloads.js';
import { PageOf, PageQuery } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { PausedByRestore } from '../restores/pause.js';
import { EntryQuery, EntryView } from './entries.dto.js';
import { EntryReader } from './entry-reader.js';
import { entrySheet } from './entry-sheet.js';

const EXPORTED_AT_ONCE = 500;

class ExportQuery extends IntersectionType(
  DownloadQuery,
  PickType(EntryQuery, ['action', 'site', 'callerId']),
) {}

@Controller()
export class EntriesController {
  constructor(
    private readonly reader: EntryReader,
    private readonly database: Database,
    private readonly downloads: Downloads,
  ) {}

  @Get('call-lists/:id/entries')
  @PausedByRestore()
  @Endpoint({
    summary: "A list's entries in order of rank. A caller sees only their own",
    roles: ['coordinator', 'analyst', 'caller'],
    of: CallList,
    reach: 'own_sites',
    answer: PageOf(EntryView),
  })
  async listEntries(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Resource() list: CallList,
    @Query() query: EntryQuery,
  ): Promise<Page<Plain<EntryView>>> {
    const page = await this.reader.page(who, program, list, query);
    await this.reader.logReading(who, page);
    return page;
  }

  @Get('me/entries')
  @PausedByRestore()
  @Endpoint({
    summary: 'Your calls, one entry for each person, with its latest outcome',
    roles: ['caller'],
    reach: 'own_sites',
    answer: PageOf(EntryView),
  })
  async listMyEntries(
    @Who() who: Principal,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<EntryView>>> {
    const page = await this.reader.mine(who, query);
    await this.reader.logReading(who, page);
    return page;
  }

  @Get('call-lists/:id/export')
  @PausedByRestore()
  @Endpoint({
    summary: 'A list as a file, without withdrawn entries',
    roles: ['coordinator', 'analyst'],
    of: CallList,
    reach: 'own_sites',
    answer: SHEET_TYPES,
  })
  async exportCallList(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Resource() list: CallList,
    @Query() query: ExportQuery,
  ): Promise<StreamableFile> {
    // Marked before it is read, so that any withdrawal which the file misses raises an alert.
    await this.markTaken(who, list, 'list.exported');
    const { action, site, callerId } = query;
    const filter = { action, site, callerId, withdrawn: false };
    const entries: Plain<EntryView>[] = [];
    let cursor: string | undefined;
    do {
      const next = { ...filter, cursor, limit: EXPORTED_AT_ONCE };
      const page = await this.reader.page(who, program, list, next);
      entries.push(...page.items);
      cursor = page.nextCursor ?? undefined;
    } while (cursor !== undefined);
    const several = list.settings.otherActions.length > 0;
    const { columns, rows } = entrySheet(entries, seesIdentities(who), several);
    const name = `${list.status === 'draft' ? 'draft' : 'calls'}-${labelOf(program, list.period)}`;
    return this.downloads.sheet(name, query, columns, rows);
  }

  @Post('call-lists/:id/printed')
  @Endpoint({
    summary: 'Say that a list is being printed, so that later withdrawals raise alerts',
    roles: ['coordinator'],
    of: CallList,
    reach: 'own_sites',
  })
  markCallListPrinted(@Who() who: Principal, @Resource() list: CallList): Promise<void> {
    return this.markTaken(who, list, 'list.printed');
  }

  private markTaken(who: Principal, given: CallList, action: `list.${string}`): Promise<void> {
    return withLockedList(this.database, given, async (tx, _, list) => {
      const { id, programId, exportedAt } = list;
      checkIsLive(list);
      if (seesIdentities(who) && !exportedAt)
        await tx.update(CallList, { id }, { exportedAt: who.now });
      await record(tx, who, action, { programId, subjectId: id });
    });
  }
}
