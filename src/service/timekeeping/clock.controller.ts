import { Body, Controller, Post } from '@nestjs/common';
import { Endpoint, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { TimeField } from '../platform/http/fields.js';
import { conflict, invalid } from '../platform/http/problem.js';
import { ClockWatch } from './clock-watch.js';
import { agree } from './doubts.js';

class ClockConfirmation {
  @TimeField({ about: "The true time, from a clock other than the server's." }) now!: string;
}

@Controller('clock')
export class ClockController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly watch: ClockWatch,
  ) {}

  @Post('confirm')
  @Endpoint({
    summary: "Confirm that the server's clock is right, so that schedules resume",
    roles: [],
    reach: 'all_sites',
  })
  async confirmClock(@Who() who: Principal, @Body() { now }: ClockConfirmation): Promise<void> {
    const { wall } = this.clock.read();
    if (!agree(wall, Date.parse(now))) {
      const shown = new Date(wall).toISOString();
      throw invalid('now', `is not the server's time, which is ${shown}. Correct its clock`);
    }
    if (!(await this.watch.vouch())) {
      throw conflict('clocks_differ', "The database's clock shows another time. Correct it.");
    }
    await record(this.database.db, { ...who, now: this.clock.now() }, 'clock.confirmed');
  }
}
