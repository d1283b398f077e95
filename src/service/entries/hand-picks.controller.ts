import { Body, Controller, Delete, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { atSitesOf } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { IS_WAITING } from '../callable/claims.js';
import { recheck } from '../callable/recheck.js';
import { CallList } from '../listings/call-list.entity.js';
import { CallRequest } from '../listings/entry.entity.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { PausedByRestore } from '../restores/pause.js';
import { AddedEntry, CallRequestView, HandPick } from './hand-picks.dto.js';
import { HandPicksService } from './hand-picks.service.js';

function callRequestView(
  program: Program,
  { id, period, callerId, createdBy, createdAt }: CallRequest,
  beneficiaryId: string,
): Plain<CallRequestView> {
  const label = period === null ? null : labelOf(program, period);
  return { id, beneficiaryId, period: label, callerId, createdBy, createdAt };
}

function waitingRequests(who: Principal): Sql {
  return sql`SELECT r.*, b.id AS beneficiary_id FROM call_request r ${withPerson(sql`r`)}
             WHERE ${IS_WAITING} AND ${atSitesOf(who, sql`b.site_key`)}`;
}

const roles = ['coordinator'] as const;
const status = HttpStatus.CREATED;

@Controller()
export class HandPicksController {
  constructor(
    private readonly picks: HandPicksService,
    private readonly database: Database,
  ) {}

  @Post('call-lists/:id/entries')
  @PausedByRestore()
  @Endpoint({
    summary: 'Add someone by hand. On a full list, the last untried entry gives way',
    roles,
    of: CallList,
    reach: 'own_sites',
    status,
    answer: AddedEntry,
  })
  addEntry(
    @Who() who: Principal,
    @Resource() list: CallList,
    @Body() pick: HandPick,
  ): Promise<Plain<AddedEntry>> {
    return this.picks.addToList(who, list, pick);
  }

  @Post('programs/:id/call-requests')
  @Endpoint({
    summary: 'Ask that someone be on the next list',
    roles,
    of: Program,
    reach: 'own_sites',
    status,
    answer: CallRequestView,
  })
  async createCallRequest(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() pick: HandPick,
  ): Promise<Plain<CallRequestView>> {
    const request = await this.picks.requestForNextList(who, program.id, pick);
    return callRequestView(program, request, pick.beneficiaryId);
  }

  @Get('programs/:id/call-requests')
  @Endpoint({
    summary: 'Those waiting for the next list',
    roles,
    of: Program,
    reach: 'own_sites',
    answer: PageOf(CallRequestView),
  })
  async listCallRequests(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<CallRequestView>>> {
    const found = await rows<CallRequest & { beneficiaryId: string }>(
      this.database.db,
      sql`${waitingRequests(who)} AND r.program_id = ${program.id} AND ${oldestFirst(query)}`,
    );
    return toPage(found, query, (request) =>
      callRequestView(program, request, request.beneficiaryId),
    );
  }

  @Delete('call-requests/:id')
  @Endpoint({
    summary: 'Take back a request that is waiting',
    roles,
    of: CallRequest,
    reach: 'own_sites',
  })
  deleteCallRequest(@Who() who: Principal, @Resource() request: CallRequest): Promise<void> {
    const { id, programId, person } = request;
    return this.database.transaction(async (tx) => {
      await lockProgram(tx, programId);
      if (!(await exists(tx, sql`${waitingRequests(who)} AND r.id = ${id}`))) {
        throw notFound('call request');
      }
      await tx.delete(CallRequest, { id });
      await recheck(tx, programId, who.now, [person]);
      await record(tx, who, 'call.unrequested', { programId, subjectId: id, person });
    });
  }
}
