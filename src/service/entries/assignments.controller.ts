import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { atSitesOf, coversSite } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { checkIsLive, withLockedList } from '../call-lists/locked-list.js';
import { CallList } from '../listings/call-list.entity.js';
import { callersOf, checkCaller } from '../listings/callers.js';
import { assign, shareOut } from '../listings/share-out.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import { IdField, IntegerField, TextField } from '../platform/http/fields.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';

class CallerView {
  @IdField() id!: string;
  @TextField() email!: string;
  @TextField({ nullable: true }) name!: string | null;
  @TextField({ nullable: true }) worker!: string | null;
  @TextField({ list: true, about: 'Empty for every site.' }) sites!: string[];
}

class Reassignment {
  @IdField({ list: true }) entryIds!: string[];
  @IdField() callerId!: string;
}

class MovedEntries {
  @IntegerField() moved!: number;
}

const sharing = { roles: ['coordinator'], of: CallList, answer: MovedEntries } as const;

@Controller()
export class AssignmentsController {
  constructor(private readonly database: Database) {}

  @Get('programs/:id/callers')
  @Endpoint({
    summary: 'The callers who can be given entries',
    roles: ['coordinator'],
    of: Program,
    answer: PageOf(CallerView),
  })
  async listCallers(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<CallerView>>> {
    const callers = await callersOf(this.database.db, id);
    const colleagues = callers.filter(
      ({ sites }) => sites.length === 0 || sites.some((site) => coversSite(who, site)),
    );
    return slicePage(colleagues, query);
  }

  @Post('call-lists/:id/reassign')
  @Endpoint({ summary: 'Give some entries to another caller', ...sharing })
  reassignEntries(
    @Who() who: Principal,
    @Resource() given: CallList,
    @Body() { entryIds, callerId }: Reassignment,
  ): Promise<Plain<MovedEntries>> {
    return withLockedList(this.database, given, async (tx, { id: programId }, list) => {
      checkIsLive(list);
      const entries = await rows<{ id: string; site: string | null; callerId: string | null }>(
        tx,
        sql`SELECT e.id, b.site, caller_id FROM entry e ${withPerson(sql`e`)}
            WHERE call_list_id = ${list.id} AND e.id = ANY(${entryIds})
              AND ${atSitesOf(who, sql`b.site_key`)}`,
      );
      if (entries.length < new Set(entryIds).size) throw notFound('entry on this list', 'entryIds');
      await checkCaller(tx, programId, callerId, entries);
      const moving = entries.filter((entry) => entry.callerId !== callerId);
      await assign(
        tx,
        moving.map(({ id }) => ({ id, callerId })),
      );
      const details = { callerId, moved: moving.length };
      await record(tx, who, 'list.reassigned', { programId, subjectId: list.id, details });
      return { moved: moving.length };
    });
  }

  @Post('call-lists/:id/share-out')
  @Endpoint({ summary: 'Deal the unattempted entries again, by site and worker', ...sharing })
  shareOutCallList(
    @Who() who: Principal,
    @Resource() given: CallList,
  ): Promise<Plain<MovedEntries>> {
    return withLockedList(this.database, given, async (tx, { id: programId }, list) => {
      checkIsLive(list);
      const details = { moved: await shareOut(tx, programId, list.id, who) };
      await record(tx, who, 'list.shared_out', { programId, subjectId: list.id, details });
      return details;
    });
  }
}
