import { Body, Controller, Delete, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { atSitesOf, seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { shownId } from '../beneficiaries/aliases.js';
import { withPerson } from '../beneficiaries/current.js';
import { latestObserved, summariesOf } from '../history/summaries.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { newestFirst, oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { Trial } from './trial.entity.js';
import type { TrialAssignment } from './trial.entity.js';
import {
  NewTrial,
  TrialAssignmentView,
  TrialStartOrder,
  TrialView,
  trialView,
} from './trials.dto.js';
import { TrialsService } from './trials.service.js';

const readers = ['coordinator', 'analyst'] as const;
const running = { roles: ['analyst'], reach: 'all_sites' } as const;
const asJob = { status: HttpStatus.ACCEPTED, answer: AcceptedJob } as const;

@Controller()
export class TrialsController {
  constructor(
    private readonly database: Database,
    private readonly trials: TrialsService,
  ) {}

  @Post('programs/:id/trials')
  @Endpoint({
    summary: 'Draft a trial and work out its power. The result is {trialId}',
    ...running,
    of: Program,
    ...asJob,
  })
  draftTrial(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewTrial,
  ): Promise<Plain<AcceptedJob>> {
    return this.trials.draft(who, program, order);
  }

  @Get('programs/:id/trials')
  @Endpoint({
    summary: 'Trials, newest first',
    roles: readers,
    of: Program,
    reach: 'no_site',
    answer: PageOf(TrialView),
  })
  async listTrials(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<TrialView>>> {
    const found = await rows<Trial>(
      this.database.db,
      sql`SELECT * FROM trial WHERE program_id = ${program.id} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, await this.viewIn(program));
  }

  @Get('trials/:id')
  @Endpoint({
    summary: 'A trial, its power and its balance',
    roles: readers,
    of: Trial,
    reach: 'no_site',
    answer: TrialView,
  })
  async getTrial(
    @Resource() trial: Trial,
    @InProgram() program: Program,
  ): Promise<Plain<TrialView>> {
    return (await this.viewIn(program))(trial);
  }

  @Delete('trials/:id')
  @Endpoint({ summary: 'Discard a draft', ...running, of: Trial })
  discardTrial(@Who() who: Principal, @Resource() trial: Trial): Promise<void> {
    return this.trials.discard(who, trial);
  }

  @Post('trials/:id/start')
  @Endpoint({ summary: 'Assign everyone to an arm, for good', ...running, of: Trial, ...asJob })
  startTrial(
    @Who() who: Principal,
    @Resource() trial: Trial,
    @Body() order: TrialStartOrder,
  ): Promise<Plain<AcceptedJob>> {
    return this.trials.start(who, trial, order);
  }

  @Post('trials/:id/end')
  @Endpoint({ summary: 'End a trial early', ...running, of: Trial, answer: TrialView })
  async endTrial(
    @Who() who: Principal,
    @Resource() trial: Trial,
    @InProgram() program: Program,
  ): Promise<Plain<TrialView>> {
    return (await this.viewIn(program))(await this.trials.end(who, trial));
  }

  @Get('trials/:id/assignments')
  @Endpoint({
    summary: 'Who is in which arm',
    roles: readers,
    of: Trial,
    reach: 'own_sites',
    answer: PageOf(TrialAssignmentView),
  })
  async listTrialAssignments(
    @Who() who: Principal,
    @Resource() { id, design }: Trial,
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<TrialAssignmentView>>> {
    const found = await rows<TrialAssignment & { serial: number; beneficiaryId: string }>(
      this.database.db,
      sql`SELECT a.*, a.person AS serial, ${shownId(seesIdentities(who))} AS beneficiary_id
          FROM trial_assignment a ${withPerson(sql`a`)}
          WHERE trial_id = ${id} AND b.present AND ${atSitesOf(who, sql`b.site_key`)}
            AND ${oldestFirst(query, sql`a.person`)}`,
    );
    return toPage(found, query, ({ beneficiaryId, arm, period }) => ({
      beneficiaryId,
      trialArm: design.arms[arm].name,
      period: labelOf(program, period),
    }));
  }

  private async viewIn(program: Program): Promise<(trial: Trial) => Plain<TrialView>> {
    const latest = latestObserved(await summariesOf(this.database.db, program.id));
    return (trial) => trialView(trial, program, latest);
  }
}
