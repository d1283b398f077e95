import { MessageChannel } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { Progress } from '../../engine/contracts/learner.js';
import { builtFile } from '../platform/built-file.js';
import { MINUTE_MS, SECOND_MS } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { within } from '../platform/deadline.js';
import { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { JobTable } from './job-table.js';
import type { JobTask, Work } from './job-task.js';
import { LANES } from './job.entity.js';
import { releasePart, renewPart, takePart } from './part-table.js';

const HEARTBEAT_MS = SECOND_MS / 2;
/** How long a stopping service waits for its jobs before it gives them back. */
const GRACE_MS = 5 * SECOND_MS;

/** Runs jobs in threads, and keeps their leases from this one, which computation never blocks. */
@Injectable()
export class JobRunner {
  private readonly threads: Piscina<JobTask, string | undefined>;
  private readonly running = new Map<AbortController, Promise<void>>();
  private readonly shared: boolean;
  private stopping = false;

  constructor(
    private readonly table: JobTable,
    private readonly database: Database,
    private readonly log: Log,
    config: Config,
  ) {
    this.shared = config.redisUrl !== undefined || config.jobThreads > 1;
    this.threads = new Piscina({
      filename: builtFile('src/service/job-thread.js'),
      execArgv: [],
      minThreads: 0,
      maxThreads: LANES.length * config.jobThreads,
      idleTimeout: 5 * MINUTE_MS,
      // A thread that blocks while idle would never finish closing its connection.
      atomics: 'disabled',
    });
    this.threads.on('error', (error) => {
      log.fault('a job thread failed', error);
    });
  }

  /** Never rejects: a job that could not be settled is taken back when its lease lapses. */
  run(id: string): Promise<void> {
    if (this.stopping) return Promise.resolve();
    const abort = new AbortController();
    const run = this.claimAndRun(id, abort)
      .catch((error: unknown) => {
        this.log.fault('a job could not be settled', error, { jobId: id });
      })
      .finally(() => this.running.delete(abort));
    this.running.set(abort, run);
    return run;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    const finished = Promise.all(this.running.values());
    await within(GRACE_MS, finished, undefined);
    for (const abort of this.running.keys()) abort.abort();
    await finished;
    await this.threads.destroy();
  }

  private async claimAndRun(id: string, abort: AbortController): Promise<void> {
    const job = await this.table.claim(id);
    if (!job) return this.helpWith(id, abort);
    const facts = { jobId: id, kind: job.kind, programId: job.programId };
    this.log.info('job started', facts);
    try {
      const refusal = await this.inThread({ job, shared: this.shared }, abort, async (progress) => {
        return (await this.table.renew(job, progress)) || this.table.hasSucceeded(job);
      });
      if (refusal !== undefined) await this.table.refuse(job, refusal);
      this.log.info('job ended', { ...facts, refused: refusal !== undefined });
    } catch (error) {
      if (abort.signal.aborted) return this.table.release(job);
      this.log.fault('job crashed', error, facts);
      await this.table.retry(job, 'It stopped on a fault, which is in the log.');
    }
  }

  /** Whatever goes wrong with a part, its job does it again and so meets the fault itself. */
  private async helpWith(id: string, abort: AbortController): Promise<void> {
    const { db } = this.database;
    const part = await takePart(db, id);
    if (!part) return;
    const facts = { jobId: part.jobId, partId: id, kind: part.kind };
    try {
      await this.inThread({ part }, abort, () => renewPart(db, id));
      this.log.info('part ended', facts);
    } catch (error) {
      if (!abort.signal.aborted) this.log.fault('a part crashed', error, facts);
    } finally {
      await releasePart(db, id);
    }
  }

  /** The thread is stopped as soon as `renew` says that its work is no longer wanted. */
  private async inThread(
    work: Work,
    abort: AbortController,
    renew: (progress: Progress) => Promise<boolean>,
  ): Promise<string | undefined> {
    let progress: Progress = { stage: 'starting', done: 0 };
    const { port1: reports, port2: progressPort } = new MessageChannel();
    reports.on('message', (latest: Progress) => (progress = latest));
    const heartbeat = new Repeater('renewing a lease', this.log, async () => {
      if (!(await renew(progress))) abort.abort();
    });
    heartbeat.start(HEARTBEAT_MS);
    const address = this.database.addressForThread();
    const transferList = 'door' in address ? [progressPort, address.door] : [progressPort];
    try {
      const task = { work, address, progressPort };
      return await this.threads.run(task, { transferList, signal: abort.signal });
    } finally {
      reports.close();
      await heartbeat.stop();
    }
  }
}
