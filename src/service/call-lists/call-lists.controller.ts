import { Body, Controller, Get, HttpStatus, Param, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { findPerson } from '../beneficiaries/current.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { CallList } from '../listings/call-list.entity.js';
import { isOpenOrDraft } from '../listings/open-lists.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { ifGiven, rows, sql } from '../platform/database/sql.js';
import { PageOf, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { PausedByRestore } from '../restores/pause.js';
import {
  CallListQuery,
  CallListView,
  callListView,
  ListProgress,
  NewCallList,
  StandingView,
} from './call-lists.dto.js';
import { CallListsService } from './call-lists.service.js';
import { standingOf } from './standing-of.js';

const reading = { roles: ['coordinator', 'analyst'], of: CallList } as const;
const changing = { roles: ['coordinator'], of: CallList, reach: 'all_sites' } as const;

@Controller()
export class CallListsController {
  constructor(
    private readonly lists: CallListsService,
    private readonly database: Database,
  ) {}

  @Post('programs/:id/call-lists')
  @PausedByRestore()
  @Endpoint({
    summary: "Make a period's list. If it has one already, the job's result is that one",
    roles: ['coordinator'],
    of: Program,
    reach: 'all_sites',
    status: HttpStatus.ACCEPTED,
    answer: AcceptedJob,
  })
  createCallList(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewCallList,
  ): Promise<Plain<AcceptedJob>> {
    return this.lists.order(who, program, order);
  }

  @Get('programs/:id/call-lists')
  @Endpoint({
    ...reading,
    summary: 'Lists, newest first',
    of: Program,
    reach: 'no_site',
    answer: PageOf(CallListView),
  })
  async listCallLists(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: CallListQuery,
  ): Promise<Page<Plain<CallListView>>> {
    const { status, open } = query;
    const period =
      query.period === undefined ? undefined : readPeriod(program, query.period).period;
    const found = await rows<CallList>(
      this.database.db,
      sql`SELECT * FROM call_list WHERE program_id = ${program.id} AND status <> 'unfinished'
          AND ${ifGiven(status, sql`status = ${status}`)}
          AND ${ifGiven(open, sql`${isOpenOrDraft(program, who.now)} = ${open}`)}
          AND ${ifGiven(period, sql`period = ${period}`)} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, (list) => callListView(list, program));
  }

  @Get('call-lists/:id')
  @Endpoint({
    summary: 'A list, and how it was made',
    ...reading,
    reach: 'no_site',
    answer: CallListView,
  })
  getCallList(@Resource() list: CallList, @InProgram() program: Program): Plain<CallListView> {
    return callListView(list, program);
  }

  @Post('call-lists/:id/publish')
  @PausedByRestore()
  @Endpoint({ summary: 'Publish a draft', ...changing, answer: CallListView })
  async publishCallList(
    @Who() who: Principal,
    @Resource() list: CallList,
    @InProgram() program: Program,
  ): Promise<Plain<CallListView>> {
    return callListView(await this.lists.publish(who, list), program);
  }

  @Post('call-lists/:id/cancel')
  @Endpoint({ summary: 'Call off a list, or discard a draft', ...changing })
  cancelCallList(@Who() who: Principal, @Resource() list: CallList): Promise<void> {
    return this.lists.cancel(who, list);
  }

  @Get('call-lists/:id/progress')
  @Endpoint({
    summary: 'The work done, by site and caller',
    ...reading,
    reach: 'own_sites',
    answer: ListProgress,
  })
  getCallListProgress(
    @Who() who: Principal,
    @Resource() list: CallList,
  ): Promise<Plain<ListProgress>> {
    return this.lists.progress(who, list);
  }

  @Get('call-lists/:id/standings/:beneficiaryId')
  @Endpoint({
    summary: 'Why a person is, or is not, on a list',
    ...reading,
    reach: 'own_sites',
    answer: StandingView,
  })
  async getStanding(
    @Who() who: Principal,
    @Resource() list: CallList,
    @Param('beneficiaryId') beneficiaryId: string,
  ): Promise<Plain<StandingView>> {
    const { db } = this.database;
    const { person } = await findPerson(db, who, list.programId, beneficiaryId);
    return standingOf(db, list.id, person);
  }
}
