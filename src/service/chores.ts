import type { INestApplicationContext } from '@nestjs/common';
import { Webhooks } from './alerts/webhooks.js';
import { deleteExpiredCredentials } from './auth/authenticate.js';
import { BackupsService } from './backups/backups.service.js';
import { recheck } from './callable/recheck.js';
import { ImportsService } from './imports/imports.service.js';
import { MINUTE_MS, SECOND_MS } from './platform/clock.js';
import type { Platform } from './platform/platform.module.js';
import { Repeater } from './platform/repeater.js';
import { Scrubber } from './privacy/scrubber.js';
import { Program } from './programs/program.entity.js';
import { Scheduler } from './schedules/scheduler.js';
import { deleteExpiredFiles } from './storage/stored-files.js';
import { ClockWatch } from './timekeeping/clock-watch.js';

const SCHEDULES_EVERY_MS = 15 * SECOND_MS;
const WEBHOOKS_EVERY_MS = 2 * SECOND_MS;
const BACKUPS_EVERY_MS = MINUTE_MS;
const TIDYING_EVERY_MS = 30 * MINUTE_MS;

/** What the service does by the clock. Any number of instances may do it at once. */
export class Chores {
  readonly schedules: Repeater;
  readonly webhooks: Repeater;
  readonly backups: Repeater;
  readonly tidying: Repeater;
  readonly scrubbing: Repeater;

  constructor(
    private readonly app: INestApplicationContext,
    { log, clock, database }: Platform,
  ) {
    const watch = app.get(ClockWatch);
    this.schedules = new Repeater('running schedules', log, async () => {
      if (await watch.isTrusted()) await app.get(Scheduler).startDue();
    });
    this.webhooks = new Repeater('sending alerts', log, () => app.get(Webhooks).deliverDue());
    this.backups = new Repeater('backing up', log, () => app.get(BackupsService).takeIfDue());
    this.tidying = new Repeater('tidying', log, async () => {
      if (await watch.isTrusted()) {
        await deleteExpiredCredentials(database.db, clock.now());
        await deleteExpiredFiles(database.db, clock.now());
        await app.get(ImportsService).tidy();
        await app.get(BackupsService).deleteExpired();
        // Time is an event too: a week begins, or a promise comes within reach of a numbered period.
        for (const { id } of await database.db.find(Program, { select: { id: true } }))
          await database.transaction((tx) => recheck(tx, id, clock.now()));
      }
      await database.vacuumIfEmbedded();
    });
    this.scrubbing = app.get(Scrubber);
  }

  start(): void {
    this.schedules.start(SCHEDULES_EVERY_MS);
    this.webhooks.start(WEBHOOKS_EVERY_MS);
    this.backups.start(BACKUPS_EVERY_MS, { atOnce: false });
    this.tidying.start(TIDYING_EVERY_MS, { atOnce: false });
    this.scrubbing.start(TIDYING_EVERY_MS);
  }

  async stop(): Promise<void> {
    const chores = [this.schedules, this.webhooks, this.backups, this.tidying, this.scrubbing];
    await Promise.all([
      this.app.get(BackupsService).stop(),
      ...chores.map((chore) => chore.stop()),
    ]);
  }
}
