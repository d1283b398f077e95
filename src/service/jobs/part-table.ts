import { firstRow, json, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Stored } from '../storage/stored-files.js';
import type { JobPart } from './job-part.entity.js';
import type { Offer } from './job-queue.js';
import type { Job } from './job.entity.js';

const HOLD_END = sql`now() + interval '15 seconds'`;
/** Further off than any lease or retry, so set by a clock that has since gone back. */
export const HELD_TOO_LONG = sql`held_until > now() + interval '1 minute'`;
const OF_ITS_ATTEMPT = sql`job.id = part.job_id AND job.lease = part.lease`;

/** Whose program a part's files belong to, and from when they count as old. */
export type Owner = Pick<Job, 'programId' | 'createdAt' | 'startedAt'>;
export type TakenPart = JobPart & Owner;

export async function offerPart(db: Db, job: Job, kind: string, input: Stored): Promise<string> {
  const [{ id }] = await rows<{ id: string }>(
    db,
    sql`INSERT INTO job_part (job_id, lease, kind, input)
        VALUES (${job.id}, ${job.lease}, ${kind}, ${json(input)}) RETURNING id`,
  );
  return id;
}

export function partsOf(db: Db, { lease }: Job): Promise<JobPart[]> {
  return rows(db, sql`SELECT * FROM job_part WHERE lease = ${lease}`);
}

/** A part travels in its job's lane, so it takes a thread just as a job does. */
export function partsOnOffer(db: Db): Promise<Offer[]> {
  return rows(
    db,
    sql`SELECT part.id, lane FROM job_part part, job
        WHERE ${OF_ITS_ATTEMPT} AND part.held_until IS NULL ORDER BY part.serial`,
  );
}

/** Only one helper ever takes a part. If that one fails, the job does the part itself. */
export function takePart(db: Db, id: string): Promise<TakenPart | undefined> {
  return firstRow(
    db,
    sql`UPDATE job_part part SET held_until = ${HOLD_END} FROM job
        WHERE part.id = ${id} AND part.held_until IS NULL AND ${OF_ITS_ATTEMPT}
        RETURNING part.*, program_id, created_at, started_at`,
  );
}

async function changeIfWanted(db: Db, id: string, change: Sql): Promise<boolean> {
  const statement = sql`UPDATE job_part part SET ${change} FROM job
                        WHERE part.id = ${id} AND ${OF_ITS_ATTEMPT} RETURNING part.id`;
  return (await firstRow(db, statement)) !== undefined;
}

// Each of these three is false if the part is no longer wanted.

export function renewPart(db: Db, id: string): Promise<boolean> {
  return changeIfWanted(db, id, sql`held_until = ${HOLD_END}`);
}

export function releasePart(db: Db, id: string): Promise<boolean> {
  return changeIfWanted(db, id, sql`held_until = now()`);
}

export function finishPart(db: Db, id: string, output: Stored): Promise<boolean> {
  return changeIfWanted(db, id, sql`output = ${json(output)}`);
}

/** Deletes parts with their files, and returns the parts' ids. */
async function remove(db: Db, condition: Sql): Promise<string[]> {
  const removed = await rows<{ id: string }>(
    db,
    sql`WITH gone AS (DELETE FROM job_part part WHERE ${condition} RETURNING id, input, output),
          files AS (DELETE FROM stored_file WHERE id IN (
            SELECT (file->>'id')::uuid FROM gone, unnest(ARRAY[input, output]) file))
        SELECT id FROM gone`,
  );
  return removed.map(({ id }) => id);
}

export async function removePart(db: Db, id: string): Promise<void> {
  await remove(db, sql`id = ${id}`);
}

/** Withdraws an attempt's earliest part that nobody is working on, if there is one. */
export async function takeBackPart(db: Db, { lease }: Job): Promise<string | undefined> {
  const first = sql`SELECT id FROM job_part
                    WHERE lease = ${lease} AND output IS NULL
                      AND (held_until IS NULL OR held_until <= now() OR ${HELD_TOO_LONG})
                    ORDER BY serial LIMIT 1 FOR UPDATE SKIP LOCKED`;
  return (await remove(db, sql`id = (${first})`)).at(0);
}

/** Clears away what was left by attempts that failed, were cancelled, or died. */
export async function sweepParts(db: Db): Promise<void> {
  await remove(db, sql`NOT EXISTS (SELECT FROM job WHERE ${OF_ITS_ATTEMPT})`);
}
