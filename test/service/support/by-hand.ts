import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { Attempt } from '../../../src/service/jobs/job-context.js';
import { Parts } from '../../../src/service/jobs/parts.js';
import { Database } from '../../../src/service/platform/database/database.js';
import { rows, sql } from '../../../src/service/platform/database/sql.js';
import type { TestService } from './service.js';

/** A job that the test itself has claimed, so that it can act at any point of the run. */
export async function claimedJob(t: TestService, programId: string, kind, payload: object) {
  const { db, source } = t.service.app.get(Database);
  const [job] = await rows(
    db,
    sql`INSERT INTO job (program_id, kind, lane, roles, payload, actor, status, lease, held_until, created_at)
        VALUES (${programId}, ${kind.name}, ${kind.lane}, '{}', ${payload},
                ${{ id: randomUUID(), name: 'Test', sites: [] }}, 'running', ${randomUUID()},
                now() + interval '30 seconds', ${t.now()})
        RETURNING *`,
  );
  const renewal = sql`UPDATE job SET held_until = now() + interval '30 seconds'
                      WHERE lease = ${job.lease} AND held_until > now()`;
  const heartbeat = setInterval(() => void rows(db, renewal), 10_000);
  onTestFinished(() => clearInterval(heartbeat));
  const attempt = new Attempt(job, source, () => undefined, new Parts(job, db, false));
  const commit = attempt.commit.bind(attempt);
  return {
    jobId: job.id,
    /** Runs it here, with `beforeCommit` between its last staged write and its landing. */
    run(beforeCommit: () => Promise<unknown> = async () => undefined) {
      attempt.commit = (work) => beforeCommit().then(() => commit(work));
      return kind.run(attempt, payload);
    },
  };
}
