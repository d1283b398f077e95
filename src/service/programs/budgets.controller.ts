import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { IntegerField, ObjectField, TextField } from '../platform/http/fields.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { checkBudget, scaledSiteBudgets } from './budgets.js';
import { labelOf, readPeriod } from './calendar.js';
import { lockProgram } from './lock.js';
import { PeriodBudget } from './period-budget.entity.js';
import { Program } from './program.entity.js';
import { LARGEST_BUDGET, SiteBudget } from './programs.dto.js';

class NewPeriodBudget {
  @IntegerField({ min: 0, max: LARGEST_BUDGET, about: '0 skips the period.' }) budget!: number;
  @ObjectField(SiteBudget, { list: true, optional: true, about: 'By default, the usual shares.' })
  siteBudgets?: Plain<SiteBudget>[];
}

class PeriodBudgetView {
  @TextField() period!: string;
  @IntegerField() budget!: number;
  @ObjectField(SiteBudget, { list: true }) siteBudgets!: readonly SiteBudget[];
}

const planning = { roles: ['coordinator'], of: Program, reach: 'all_sites' } as const;

@Controller('programs/:id/budgets')
export class BudgetsController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: 'The periods that have budgets of their own',
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'no_site',
    answer: PageOf(PeriodBudgetView),
  })
  async listPeriodBudgets(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<PeriodBudgetView>>> {
    const found = await rows<PeriodBudget & { serial: number }>(
      this.database.db,
      sql`SELECT *, period AS serial FROM period_budget
          WHERE program_id = ${program.id} AND ${newestFirst(query, sql`period`)}`,
    );
    return toPage(found, query, ({ period, budget, siteBudgets }) => {
      return { period: labelOf(program, period), budget, siteBudgets };
    });
  }

  @Put(':period')
  @Endpoint({
    summary: 'Change or skip the budget of one period. A list already made stays as it is',
    ...planning,
    answer: PeriodBudgetView,
  })
  setPeriodBudget(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Param('period') given: string,
    @Body() body: NewPeriodBudget,
  ): Promise<Plain<PeriodBudgetView>> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const { period, periods } = readPeriod(program, given);
      const { budget, siteBudgets = scaledSiteBudgets(program.settings, budget) } = body;
      checkBudget({ budget, siteBudgets });
      await tx.save(PeriodBudget, { programId, period, budget, siteBudgets });
      await tx.update(Program, { id: programId }, { periods });
      const details = {
        period: labelOf({ settings: program.settings, periods }, period),
        budget,
        siteBudgets,
      };
      await record(tx, who, 'budget.set', { programId, details });
      return details;
    });
  }

  @Delete(':period')
  @Endpoint({ summary: "Give a period the program's usual budget", ...planning })
  deletePeriodBudget(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Param('period') given: string,
  ): Promise<void> {
    const { period } = readPeriod(program, given);
    const programId = program.id;
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.delete(PeriodBudget, { programId, period });
      const details = { period: labelOf(program, period) };
      if (affected) await record(tx, who, 'budget.reset', { programId, details });
    });
  }
}
