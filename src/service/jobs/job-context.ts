import type { DataSource } from 'typeorm';
import type { OnProgress } from '../../engine/contracts/learner.js';
import type { Actor } from '../access/principal.js';
import { later } from '../platform/clock.js';
import { execute, firstRow, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { writeAhead } from '../platform/database/write-ahead.js';
import type { Committed, JobContext } from './job-kind.js';
import type { Job } from './job.entity.js';
import type { Parts } from './parts.js';

export class LeaseLost extends Error {}

/** The name that a connection goes by while it is in a transaction for a job's row. */
export const LEASE_HOLDER = sql`'callplan ' || job.lease`;

/** One attempt at a claimed job. Every write first proves that the lease is still held. */
export class Attempt implements JobContext {
  readonly id: string;
  readonly programId: string;
  readonly db: Db;
  private readonly begunAt = performance.now();

  constructor(
    private readonly job: Job,
    private readonly source: DataSource,
    readonly progress: OnProgress,
    readonly parts: Parts,
  ) {
    this.id = job.id;
    this.programId = job.programId;
    this.db = source.manager;
  }

  /** The service's clock is in another thread, so time runs on from the job's start. */
  get actor(): Actor {
    const { actor, startedAt, createdAt } = this.job;
    return { ...actor, now: later(startedAt ?? createdAt, performance.now() - this.begunAt) };
  }

  stage<T>(work: (tx: Db) => Promise<T>): Promise<T> {
    return writeAhead(this.source, async (tx) => {
      await this.holdLease(tx);
      return work(tx);
    });
  }

  commit(work: (tx: Db) => Promise<object>): Promise<Committed> {
    return this.source.transaction(async (tx) => {
      await this.holdLease(tx);
      const result = await work(tx);
      await execute(
        tx,
        sql`UPDATE job SET status = 'succeeded', result = ${json(result)}, progress = 1,
                           stage = NULL, lease = NULL, ended_at = ${this.actor.now}
            WHERE id = ${this.id}`,
      );
      return { committed: true };
    });
  }

  /** This lock lets the lease be renewed meanwhile, but not cancelled or taken back. */
  private async holdLease(tx: Db): Promise<void> {
    const query = sql`SELECT set_config('application_name', ${LEASE_HOLDER}, true) FROM job
                      WHERE id = ${this.id} AND lease = ${this.job.lease} FOR KEY SHARE`;
    if (!(await firstRow(tx, query))) throw new LeaseLost('The job is no longer ours.');
  }
}
