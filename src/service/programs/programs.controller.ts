import { Body, Controller, Get, HttpStatus, Patch, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal, Role } from '../access/principal.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from './program.entity.js';
import { NewProgram, ProgramChange, ProgramView, programView } from './programs.dto.js';
import { ProgramsService } from './programs.service.js';

const roles: Role[] = ['coordinator', 'analyst', 'viewer', 'caller'];

@Controller('programs')
export class ProgramsController {
  constructor(
    private readonly programs: ProgramsService,
    private readonly database: Database,
  ) {}

  @Post()
  @Endpoint({
    summary: 'Start a program',
    roles: [],
    reach: 'all_sites',
    status: HttpStatus.CREATED,
    answer: ProgramView,
  })
  async createProgram(
    @Who() who: Principal,
    @Body() program: NewProgram,
  ): Promise<Plain<ProgramView>> {
    return programView(await this.programs.create(who, program), who.now);
  }

  @Get()
  @Endpoint({ summary: 'Your programs', roles, reach: 'no_site', answer: PageOf(ProgramView) })
  async listPrograms(
    @Who() who: Principal,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<ProgramView>>> {
    const yours = who.role === 'admin' ? sql`true` : sql`id = ANY(${who.programIds})`;
    const found = await rows<Program>(
      this.database.db,
      sql`SELECT * FROM program WHERE ${yours} AND ${oldestFirst(query)}`,
    );
    return toPage(found, query, (program) => programView(program, who.now));
  }

  @Get(':id')
  @Endpoint({
    summary: 'A program and its settings',
    roles,
    of: Program,
    reach: 'no_site',
    answer: ProgramView,
  })
  getProgram(@Who() who: Principal, @InProgram() program: Program): Plain<ProgramView> {
    return programView(program, who.now);
  }

  @Patch(':id')
  @Endpoint({
    summary: 'Change some settings',
    roles: [],
    of: Program,
    reach: 'all_sites',
    answer: ProgramView,
  })
  async updateProgram(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Body() change: ProgramChange,
  ): Promise<Plain<ProgramView>> {
    return programView(await this.programs.update(who, id, change), who.now);
  }
}
