import { Injectable } from '@nestjs/common';
import type { Progress } from '../../engine/contracts/learner.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { execute, firstRow, json, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { LEASE_HOLDER } from './job-context.js';
import { JobKinds } from './job-kind.js';
import type { Offer } from './job-queue.js';
import { Job } from './job.entity.js';
import { HELD_TOO_LONG } from './part-table.js';

const MOST_ATTEMPTS = 3;
const LEASE_END = sql`now() + interval '30 seconds'`;
const SOON = sql`now() + interval '10 seconds'`;

const READY = sql`job.status = 'queued' AND job.held_until <= now() AND NOT EXISTS (
  SELECT FROM job earlier
  WHERE earlier.program_id = job.program_id AND earlier.serial < job.serial
    AND earlier.lane = 'data' AND earlier.ended_at IS NULL)`;

const held = ({ id, lease }: Job): Sql => sql`id = ${id} AND lease = ${lease}`;

/** Every change to a job's status. The table is the truth; a queue only carries ids. */
@Injectable()
export class JobTable {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly kinds: JobKinds,
  ) {}

  ready(): Promise<Offer[]> {
    const query = sql`SELECT id, lane FROM job WHERE ended_at IS NULL AND ${READY} ORDER BY serial`;
    return rows(this.database.db, query);
  }

  /** A scheduled job that starts under a doubtful clock runs as of when it was asked for. */
  claim(id: string): Promise<Job | undefined> {
    const startedAt = sql`CASE WHEN ${this.clock.inDoubt} AND payload->>'scheduled' = 'true'
                               THEN created_at ELSE ${this.clock.now()} END`;
    return firstRow(
      this.database.db,
      sql`UPDATE job SET status = 'running', lease = gen_random_uuid(), held_until = ${LEASE_END},
                         progress = 0, stage = NULL, started_at = ${startedAt}
          WHERE id = ${id} AND ${READY} RETURNING *`,
    );
  }

  /** False if the job has ended, or has been given to someone else. */
  async renew(job: Job, { stage, done }: Progress): Promise<boolean> {
    const renewed = await firstRow(
      this.database.db,
      sql`UPDATE job SET held_until = ${LEASE_END}, stage = ${stage},
                         progress = greatest(progress, ${done})
          WHERE ${held(job)} RETURNING id`,
    );
    return renewed !== undefined;
  }

  hasSucceeded({ id }: Job): Promise<boolean> {
    return this.database.db.existsBy(Job, { id, status: 'succeeded' });
  }

  /** Gives a job back unblamed, as when the service stops. */
  async release(job: Job): Promise<void> {
    await execute(
      this.database.db,
      sql`UPDATE job SET status = 'queued', lease = NULL, held_until = now() WHERE ${held(job)}`,
    );
  }

  /** The job's input was at fault, so another attempt would end the same way. */
  refuse(job: Job, message: string): Promise<void> {
    return this.forEach(sql`${held(job)} FOR UPDATE`, async (tx) => {
      await this.fail(tx, job, message, job.actor.id === null);
    });
  }

  retry(job: Job, setback: string): Promise<void> {
    return this.forEach(sql`${held(job)} FOR UPDATE`, (tx) => this.setBack(tx, job, setback));
  }

  /** Takes back the jobs of dead workers: those whose leases have lapsed, or every running one. */
  async reclaim(which: 'lapsed' | 'all'): Promise<void> {
    if (!this.database.embedded) await this.disconnectLapsed();
    const lapsed = which === 'all' ? sql`true` : sql`held_until < now()`;
    return this.forEach(
      sql`ended_at IS NULL AND status = 'running' AND ${lapsed} FOR UPDATE SKIP LOCKED`,
      (tx, job) => this.setBack(tx, job, 'Its worker stopped answering.'),
    );
  }

  /** A job that waits for a time next year would hold up its program's imports until then. */
  shortenHolds(): Promise<void> {
    return execute(
      this.database.db,
      sql`UPDATE job SET held_until = CASE status WHEN 'running' THEN ${LEASE_END} ELSE ${SOON} END
          WHERE id IN (SELECT id FROM job WHERE ended_at IS NULL AND ${HELD_TOO_LONG}
                       FOR NO KEY UPDATE SKIP LOCKED)`,
    );
  }

  /** Takes effect at once: without its lease, a running job can commit nothing. */
  cancel(actor: Actor, id: string): Promise<void> {
    return this.forEach(sql`id = ${id} AND ended_at IS NULL FOR UPDATE`, async (tx, job) => {
      await this.end(tx, job, { status: 'cancelled', error: null });
      await record(tx, actor, 'job.cancelled', { programId: job.programId, subjectId: id });
    });
  }

  /** A worker that froze inside a transaction would keep its job, and its program, locked. */
  private disconnectLapsed(): Promise<void> {
    return execute(
      this.database.db,
      sql`SELECT pg_terminate_backend(pid)
          FROM job JOIN pg_stat_activity ON application_name = ${LEASE_HOLDER}
          WHERE ended_at IS NULL AND held_until < now() AND usename = current_user`,
    );
  }

  private forEach(locked: Sql, change: (tx: Db, job: Job) => Promise<void>): Promise<void> {
    return this.database.transaction(async (tx) => {
      for (const job of await rows<Job>(tx, sql`SELECT * FROM job WHERE ${locked}`)) {
        await change(tx, job);
      }
    });
  }

  private async setBack(tx: Db, job: Job, setback: string): Promise<void> {
    const setbacks = [...job.setbacks, setback];
    if (setbacks.length >= MOST_ATTEMPTS) {
      await this.fail(tx, job, `It was tried ${MOST_ATTEMPTS} times. ${setback}`, true);
      return;
    }
    const waitSeconds = 5 * job.setbacks.length;
    await execute(
      tx,
      sql`UPDATE job SET status = 'queued', lease = NULL, setbacks = ${json(setbacks)},
                         held_until = now() + make_interval(secs => ${waitSeconds})
          WHERE id = ${job.id}`,
    );
  }

  private async fail(tx: Db, job: Job, error: string, alerting: boolean): Promise<void> {
    await this.end(tx, job, { status: 'failed', error });
    if (!alerting) return;
    const why = this.kinds.named(job.kind).errorsNameNobody ? error : 'Its job says why.';
    const message = `A run failed: ${job.kind}. ${why}`;
    await raiseAlerts(tx, job.programId, this.clock.now(), [
      { kind: 'run_failed', cause: job.id, subjectId: job.id, message },
    ]);
  }

  private async end(tx: Db, job: Job, ending: Pick<Job, 'status' | 'error'>): Promise<void> {
    const ended = { ...ending, lease: null, endedAt: this.clock.now() };
    await tx.update(Job, { id: job.id }, ended);
    await this.kinds.named(job.kind).abandon?.(tx, job.payload, Object.assign(job, ended));
  }
}
