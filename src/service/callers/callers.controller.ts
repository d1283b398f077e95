import { Body, Controller, Get, Param, Patch, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { CallList } from '../listings/call-list.entity.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import {
  CallerChange,
  CallerRulesChange,
  CallerView,
  callerView,
  ChangedCaller,
  Handovers,
  ProgramCallerRules,
} from './callers.dto.js';
import { CallersService } from './callers.service.js';

const staffing = { roles: ['coordinator'], of: Program } as const;

@Controller()
export class CallersController {
  constructor(private readonly callers: CallersService) {}

  @Get('programs/:id/callers')
  @Endpoint({
    summary: 'The callers who can be given entries',
    ...staffing,
    reach: 'own_sites',
    answer: PageOf(CallerView),
  })
  async listCallers(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<CallerView>>> {
    const colleagues = await this.callers.colleagues(who, program.id);
    return slicePage(
      colleagues.map((caller) => callerView(caller, program, who)),
      query,
    );
  }

  @Patch('programs/:id/callers/:callerId')
  @Endpoint({
    summary: "Set a caller's languages or absence. Open lists are replanned at once",
    ...staffing,
    reach: 'own_sites',
    answer: ChangedCaller,
  })
  updateCaller(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Param('callerId') callerId: string,
    @Body() change: CallerChange,
  ): Promise<Plain<ChangedCaller>> {
    return this.callers.change(who, id, callerId.toLowerCase(), change);
  }

  @Get('programs/:id/caller-rules')
  @Endpoint({
    summary: 'How people are given to callers, and whom no caller suits',
    ...staffing,
    reach: 'own_sites',
    answer: ProgramCallerRules,
  })
  getCallerRules(
    @Who() who: Principal,
    @InProgram() { id }: Program,
  ): Promise<Plain<ProgramCallerRules>> {
    return this.callers.rules(who, id);
  }

  @Patch('programs/:id/caller-rules')
  @Endpoint({
    summary: 'Change how people are given to callers, from the next list on',
    ...staffing,
    reach: 'all_sites',
    answer: ProgramCallerRules,
  })
  async updateCallerRules(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Body() change: CallerRulesChange,
  ): Promise<Plain<ProgramCallerRules>> {
    await this.callers.setRules(who, id, change);
    return this.callers.rules(who, id);
  }

  @Get('call-lists/:id/handovers')
  @Endpoint({
    summary: "Each caller's load, and how many people have kept their caller",
    roles: ['coordinator', 'analyst'],
    of: CallList,
    reach: 'own_sites',
    answer: Handovers,
  })
  getHandovers(@Who() who: Principal, @Resource() { id }: CallList): Promise<Plain<Handovers>> {
    return this.callers.handovers(who, id);
  }
}
