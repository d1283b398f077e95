import { Body, Controller, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { Tuning } from './tuning.entity.js';
import { NewTuning, NewTuningRound, TuningView, tuningView, WholeTuning } from './tunings.dto.js';
import { TuningsService } from './tunings.service.js';

const reading = { roles: ['coordinator', 'analyst'], reach: 'all_sites' } as const;
const deciding = { roles: ['analyst'], reach: 'all_sites' } as const;
const asJob = { status: HttpStatus.ACCEPTED, answer: AcceptedJob };

@Controller()
export class TuningsController {
  constructor(
    private readonly database: Database,
    private readonly tunings: TuningsService,
  ) {}

  @Post('programs/:id/tunings')
  @Endpoint({
    summary: 'Begin to tune a setting, and propose its first value. The result is {tuningId}',
    ...deciding,
    ...asJob,
    of: Program,
  })
  createTuning(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Body() asked: NewTuning,
  ): Promise<Plain<AcceptedJob>> {
    return this.tunings.create(who, id, asked);
  }

  @Get('programs/:id/tunings')
  @Endpoint({
    summary: 'Tunings, newest first',
    ...reading,
    of: Program,
    answer: PageOf(TuningView),
  })
  async listTunings(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<TuningView>>> {
    const found = await rows<Tuning>(
      this.database.db,
      sql`SELECT * FROM tuning WHERE program_id = ${program.id} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, (tuning) => tuningView(tuning, program));
  }

  @Get('tunings/:id')
  @Endpoint({
    summary: 'A tuning and its latest proposal',
    ...reading,
    of: Tuning,
    answer: WholeTuning,
  })
  getTuning(
    @Who() who: Principal,
    @Resource() tuning: Tuning,
    @InProgram() program: Program,
  ): Promise<Plain<WholeTuning>> {
    return this.tunings.whole(tuning, program, who.now);
  }

  @Post('tunings/:id/proposals')
  @Endpoint({
    summary: "Propose the next value from each site's results. It changes nothing else",
    ...deciding,
    ...asJob,
    of: Tuning,
  })
  proposeTuningValue(
    @Who() who: Principal,
    @Resource() tuning: Tuning,
  ): Promise<Plain<AcceptedJob>> {
    return this.tunings.propose(who, tuning);
  }

  @Post('tunings/:id/rounds')
  @Endpoint({
    summary:
      'Approve a value. It holds from the first period that has no list yet, and not beside a trial',
    ...deciding,
    of: Tuning,
    status: HttpStatus.CREATED,
    answer: WholeTuning,
  })
  async approveTuningValue(
    @Who() who: Principal,
    @Resource() tuning: Tuning,
    @InProgram() program: Program,
    @Body() { value }: NewTuningRound,
  ): Promise<Plain<WholeTuning>> {
    return this.tunings.whole(await this.tunings.approve(who, tuning, value), program, who.now);
  }
}
