import { IsNull } from 'typeorm';
import { counted } from '../../files/report.js';
import type { Actor } from '../access/principal.js';
import { User } from '../auth/user.entity.js';
import type { JobKinds } from '../jobs/job-kind.js';
import { Job } from '../jobs/job.entity.js';
import { sweepParts } from '../jobs/part-table.js';
import { shareOutOpenLists } from '../listings/share-out.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import type { RestoreReport } from '../restores/restore.entity.js';
import { raiseHolds } from '../statuses/raise-holds.js';
import type { LaterFacts, ProgramFacts } from './later-facts.js';
import { discardStaged, reapplyErasures, reapplyStops } from './reapply.js';

const NOTHING_KNOWN =
  'No old database was read, so anyone who opted out, was bereaved, died or was erased after the ' +
  'backup is back as they were before. Enter those again before confirming.';
const NO_ADMIN = 'No admin is active. Run "callplan reset-password" for one of them.';

/** They may have run since, and their uploads may name people who have been erased. */
async function cancelJobs(tx: Db, now: Date, kinds: JobKinds): Promise<number> {
  const unfinished = await tx.findBy(Job, { endedAt: IsNull() });
  const ended = { status: 'cancelled', lease: null, endedAt: now } as const;
  for (const job of unfinished) {
    await tx.update(Job, { id: job.id }, ended);
    await kinds.named(job.kind).abandon?.(tx, job.payload, Object.assign(job, ended));
  }
  await sweepParts(tx);
  return unfinished.length;
}

async function revokeTokens(tx: Db, now: Date): Promise<void> {
  await execute(tx, sql`DELETE FROM session`);
  await execute(tx, sql`DELETE FROM setup_token`);
  await execute(tx, sql`UPDATE api_key SET revoked_at = ${now} WHERE revoked_at IS NULL`);
}

async function deactivate(tx: Db, now: Date, accountIds: readonly string[]): Promise<number> {
  const accounts = await rows<Pick<User, 'programIds'>>(
    tx,
    sql`UPDATE account SET active = false WHERE active AND id = ANY(${accountIds}) RETURNING program_ids`,
  );
  for (const id of new Set(accounts.flatMap(({ programIds }) => programIds))) {
    await shareOutOpenLists(tx, await tx.findOneByOrFail(Program, { id }), now);
  }
  return accounts.length;
}

function lostProgram({ name, stops, fingerprints }: ProgramFacts): string {
  const people = counted(stops.length + fingerprints.length, 'person', 'people');
  return `The program "${name}" is not in the backup. Nor is its record of ${people} who must not be called.`;
}

function unknownProgram({ name }: Program): string {
  return `The program "${name}" is not in the old database, so nothing later is known of its people.`;
}

/** Keeps a freshly loaded backup from bringing back what has ended since it was taken. */
export async function safeguard(
  tx: Db,
  actor: Actor,
  kinds: JobKinds,
  later: LaterFacts | undefined,
): Promise<RestoreReport> {
  const jobsCancelled = await cancelJobs(tx, actor.now, kinds);
  await revokeTokens(tx, actor.now);
  const programs = await tx.find(Program, { order: { serial: 'ASC' } });
  const lost = later?.programs.filter(({ id }) => !programs.some((program) => program.id === id));
  const warnings = lost?.map(lostProgram) ?? [NOTHING_KNOWN];
  const reapplied = { stopsReapplied: 0, erasuresReapplied: 0 };
  for (const program of programs) {
    await discardStaged(tx, program);
    const known = later?.programs.filter(({ id }) => id === program.id);
    if (known?.length === 0) warnings.push(unknownProgram(program));
    for (const { fingerprints, stops, holds } of known ?? []) {
      reapplied.erasuresReapplied += await reapplyErasures(tx, actor, program, fingerprints);
      reapplied.stopsReapplied += await reapplyStops(tx, actor, program, stops);
      await raiseHolds(tx, actor, program, holds, null);
    }
  }
  const accountsDeactivated = await deactivate(tx, actor.now, later?.inactiveAccountIds ?? []);
  if (accountsDeactivated > 0 && !(await tx.existsBy(User, { role: 'admin', active: true }))) {
    warnings.push(NO_ADMIN);
  }
  const oldDatabaseRead = later !== undefined;
  return { oldDatabaseRead, ...reapplied, accountsDeactivated, jobsCancelled, warnings };
}
