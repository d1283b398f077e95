import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { Progress } from '../../engine/contracts/learner.js';
import { builtFile } from '../platform/built-file.js';
import { MINUTE_MS, SECOND_MS } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { JobTable } from './job-table.js';
import type { JobTask } from './job-task.js';
import { LANES } from './job.entity.js';
import type { Job } from './job.entity.js';

const HEARTBEAT_MS = SECOND_MS / 2;
/** How long a stopping service waits for its jobs before it gives them back. */
const GRACE_MS = 5 * SECOND_MS;

/** Runs jobs in threads, and keeps their leases from this one, which computation never blocks. */
@Injectable()
export class JobRunner {
  private readonly threads: Piscina<JobTask, string | undefined>;
  private readonly running = new Map<AbortController, Promise<void>>();
  private stopping = false;

  constructor(
    private readonly table: JobTable,
    private readonly database: Database,
    private readonly log: Log,
    config: Config,
  ) {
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
    await Promise.race([finished, sleep(GRACE_MS, undefined, { ref: false })]);
    for (const abort of this.running.keys()) abort.abort();
    await finished;
    await this.threads.destroy();
  }

  private async claimAndRun(id: string, abort: AbortController): Promise<void> {
    const job = await this.table.claim(id);
    if (!job) return;
    const facts = { jobId: id, kind: job.kind, programId: job.programId };
    this.log.info('job started', facts);
    try {
      const refusal = await this.inThread(job, abort);
      if (refusal !== undefined) await this.table.refuse(job, refusal);
      this.log.info('job ended', { ...facts, refused: refusal !== undefined });
    } catch (error) {
      if (abort.signal.aborted) return this.table.release(job);
      this.log.fault('job crashed', error, facts);
      await this.table.retry(job, 'It stopped on a fault, which is in the log.');
    }
  }

  private async inThread(job: Job, abort: AbortController): Promise<string | undefined> {
    let progress: Progress = { stage: 'starting', done: 0 };
    const { port1: reports, port2: progressPort } = new MessageChannel();
    reports.on('message', (latest: Progress) => (progress = latest));
    const heartbeat = new Repeater('renewing a lease', this.log, async () => {
      if (await this.table.renew(job, progress)) return;
      if (!(await this.table.hasSucceeded(job))) abort.abort();
    });
    heartbeat.start(HEARTBEAT_MS);
    const address = this.database.addressForThread();
    const transferList = 'door' in address ? [progressPort, address.door] : [progressPort];
    try {
      const task = { job, address, progressPort };
      return await this.threads.run(task, { transferList, signal: abort.signal });
    } finally {
      reports.close();
      await heartbeat.stop();
    }
  }
}
