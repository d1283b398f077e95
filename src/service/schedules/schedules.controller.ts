import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { checkOptions } from '../models/models.dto.js';
import { Database } from '../platform/database/database.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { Schedule } from './schedule.entity.js';
import type { ScheduleKind } from './schedule.entity.js';
import {
  ListSchedule,
  RetrainingSchedule,
  SchedulePath,
  ScheduleView,
  scheduleView,
} from './schedules.dto.js';
import { firstWeekFrom } from './timing.js';

const DEFAULT_WAIT_HOURS = 24;
const DEFAULT_EVERY_WEEKS = { list: 1, retraining: 4 };

const scheduling = { roles: [], of: Program, reach: 'all_sites', answer: ScheduleView } as const;

@Controller('programs/:id/schedules')
export class SchedulesController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: "A program's schedules",
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'no_site',
    answer: PageOf(ScheduleView),
  })
  async listSchedules(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<ScheduleView>>> {
    const wanted = { where: { programId: program.id }, order: { kind: 'ASC' } } as const;
    const schedules = await this.database.db.find(Schedule, wanted);
    return slicePage(
      schedules.map((schedule) => scheduleView(schedule, program)),
      query,
    );
  }

  @Put('list')
  @Endpoint({ summary: 'Publish the list each week', ...scheduling })
  setListSchedule(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() schedule: ListSchedule,
  ): Promise<Plain<ScheduleView>> {
    if (program.periods === 'integers') {
      throw conflict(
        'not_weekly',
        "The program's periods are integers, so it has no current week.",
      );
    }
    return this.set(who, program.id, 'list', schedule);
  }

  @Put('retraining')
  @Endpoint({ summary: 'Train a new model every few weeks', ...scheduling })
  setRetrainingSchedule(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() schedule: RetrainingSchedule,
  ): Promise<Plain<ScheduleView>> {
    checkOptions(schedule);
    return this.set(who, program.id, 'retraining', schedule);
  }

  @Delete(':kind')
  @Endpoint({ summary: 'Stop a schedule', roles: [], of: Program, reach: 'all_sites' })
  deleteSchedule(
    @Who() who: Principal,
    @Param() { id: programId, kind }: SchedulePath,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.delete(Schedule, { programId, kind });
      if (affected) await record(tx, who, 'schedule.stopped', { programId, details: { kind } });
    });
  }

  private set(
    who: Principal,
    programId: string,
    kind: ScheduleKind,
    given: Plain<RetrainingSchedule>,
  ): Promise<Plain<ScheduleView>> {
    const { weekday, time, method, options, seed } = given;
    const { waitHours = DEFAULT_WAIT_HOURS, everyWeeks = DEFAULT_EVERY_WEEKS[kind] } = given;
    const details = {
      kind,
      weekday,
      time,
      waitHours,
      everyWeeks,
      training: { method, options, seed },
    };
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const earlier = await tx.findOneBy(Schedule, { programId, kind });
      // A run that is owed, or still to come this week, is not lost by moving the hour.
      const nextWeek = Math.min(
        firstWeekFrom(program, given, who.now),
        earlier?.nextWeek ?? Infinity,
      );
      const schedule = { programId, ...details, nextWeek, lastJobId: earlier?.lastJobId ?? null };
      await tx.save(Schedule, schedule);
      await record(tx, who, 'schedule.set', { programId, details });
      return scheduleView(schedule, program);
    });
  }
}
