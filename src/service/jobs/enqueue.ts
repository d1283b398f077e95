import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import type { JobKind } from './job-kind.js';
import { Job } from './job.entity.js';

/** The transactions that have added a job, which the dispatcher offers once they commit. */
export const enqueuing = new WeakSet<Db>();

export async function enqueue<Payload extends object>(
  tx: Db,
  actor: Actor,
  programId: string,
  { name: kind, lane, roles }: JobKind<Payload>,
  payload: Payload,
): Promise<{ jobId: string }> {
  // Under the lock, a program's jobs become visible in the order of their serials.
  await lockProgram(tx, programId);
  const { id, name, sites, now: createdAt } = actor;
  const asked = { programId, kind, lane, roles, payload, actor: { id, name, sites }, createdAt };
  const job = await tx.save(tx.create(Job, { ...asked, status: 'queued' }));
  await record(tx, actor, 'job.queued', { programId, subjectId: job.id, details: { kind } });
  enqueuing.add(tx);
  return { jobId: job.id };
}
