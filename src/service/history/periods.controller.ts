import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { OUTAGE_CAUSES } from '../../engine/validity/outages.js';
import type { Outage } from '../../engine/validity/outages.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { clearAlerts } from '../alerts/raise.js';
import { Database } from '../platform/database/database.js';
import { ChoiceField, IntegerField, NumberField, TextField } from '../platform/http/fields.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { labelOf, readPeriod } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { PeriodSummary } from './history.entity.js';
import { alertToOutages } from './outage-alerts.js';
import { engagementOf, stateCountOf, summariesOf } from './summaries.js';

class PeriodView {
  @TextField({ about: "The week's first day, or the integer." }) period!: string;
  @IntegerField({ about: 'How many people have a state.' }) observed!: number;
  @NumberField({ nullable: true, about: 'Their mean reward, from 0 to 1.' })
  engagement!: number | null;
  @TextField({ nullable: true, about: 'Set if the period is void.' }) voidReason!: string | null;
  @ChoiceField(OUTAGE_CAUSES, {
    nullable: true,
    about: 'Set if it looks like an outage. It is then void until it is confirmed.',
  })
  outage!: Outage['cause'] | null;
}

class Voiding {
  @TextField({ max: 500, about: 'Analysts see it, so name nobody.' }) reason!: string;
}

const correcting = { roles: ['coordinator'], of: Program, reach: 'all_sites' } as const;

@Controller('programs/:id/periods')
export class PeriodsController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: 'Coverage and engagement in each period, latest first',
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'no_site',
    answer: PageOf(PeriodView),
  })
  async listPeriods(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<PeriodView>>> {
    const summaries = await summariesOf(this.database.db, program.id);
    const stateCount = stateCountOf(program, summaries);
    const periods = summaries
      .filter(({ observed, voidReason }) => observed > 0 || voidReason !== null)
      .map((summary) => ({
        period: labelOf(program, summary.period),
        observed: summary.observed,
        engagement: summary.observed > 0 ? engagementOf(summary, stateCount) : null,
        voidReason: summary.voidReason,
        outage: summary.outage?.cause ?? null,
      }));
    return slicePage(periods.reverse(), query);
  }

  @Put(':period/void')
  @Endpoint({ summary: "Count a period's states as missing, as after an outage", ...correcting })
  voidPeriod(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Param('period') period: string,
    @Body() { reason }: Voiding,
  ): Promise<void> {
    return this.setVoid(who, id, period, reason);
  }

  @Delete(':period/void')
  @Endpoint({
    summary: "Count a void period's states again, or confirm those of an outage",
    ...correcting,
  })
  restorePeriod(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Param('period') period: string,
  ): Promise<void> {
    return this.setVoid(who, id, period, null);
  }

  private setVoid(
    who: Principal,
    programId: string,
    given: string,
    voidReason: string | null,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const { period } = readPeriod(program, given);
      if (program.periods === null) throw conflict('no_history', 'The program has no history yet.');
      const key = { programId, period };
      await tx.upsert(PeriodSummary, { ...key, voidReason }, ['programId', 'period']);
      // States that come later have not been seen, so only an outage that is there can be confirmed.
      const judged = (await summariesOf(tx, programId)).find((one) => one.period === period);
      await tx.update(PeriodSummary, key, { confirmed: Boolean(judged?.outage) });
      await alertToOutages(tx, program, who.now);
      const label = labelOf(program, period);
      const action = voidReason === null ? 'period.restored' : 'period.voided';
      await record(tx, who, action, { programId, details: { period: label } });
      if (voidReason === null) return;
      await clearAlerts(tx, who.now, { programId, kind: 'unusual_week', cause: label });
    });
  }
}
