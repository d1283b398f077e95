import { Injectable } from '@nestjs/common';
import { SECOND_MS } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { enqueuing } from './enqueue.js';
import { JobQueue } from './job-queue.js';
import { JobRunner } from './job-runner.js';
import { JobTable } from './job-table.js';
import { partsOnOffer, sweepParts } from './part-table.js';

const OFFER_EVERY_MS = SECOND_MS;
const RECLAIM_EVERY_MS = 5 * SECOND_MS;

/** Offers every ready job again and again, since a queue cannot join a transaction. */
@Injectable()
export class JobDispatcher {
  private readonly offers: Repeater;
  private readonly reclaims: Repeater;

  constructor(
    private readonly table: JobTable,
    private readonly queue: JobQueue,
    private readonly runner: JobRunner,
    private readonly database: Database,
    private readonly config: Config,
    log: Log,
  ) {
    this.offers = new Repeater('offering jobs', log, async () => {
      queue.offer([...(await table.ready()), ...(await partsOnOffer(database.db))]);
    });
    this.reclaims = new Repeater('reclaiming jobs', log, async () => {
      await table.shortenHolds();
      await table.reclaim('lapsed');
      await sweepParts(database.db);
    });
  }

  async start({ runsJobs }: { runsJobs: boolean }): Promise<void> {
    // Nobody else can be running the jobs of an embedded database.
    if (this.database.embedded) await this.table.reclaim('all');
    this.database.source.subscribers.push({
      afterTransactionCommit: ({ manager }) => {
        if (enqueuing.has(manager)) void this.offers.run();
      },
    });
    if (runsJobs) {
      this.queue.consume(this.config.jobThreads, async (id) => {
        await this.runner.run(id);
        void this.offers.run();
      });
    }
    this.offers.start(OFFER_EVERY_MS);
    this.reclaims.start(RECLAIM_EVERY_MS);
  }

  async stop(): Promise<void> {
    await Promise.all([this.offers.stop(), this.reclaims.stop()]);
    await Promise.all([this.queue.close(), this.runner.stop()]);
  }
}
