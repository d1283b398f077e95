import { IsNull } from 'typeorm';
import { counted } from '../../files/report.js';
import type { Actor } from '../access/principal.js';
import { IMPORTERS } from '../imports/importers.js';
import { recheck } from '../callable/recheck.js';
import type { JobKinds } from '../jobs/job-kind.js';
import { Job } from '../jobs/job.entity.js';
import { sweepParts } from '../jobs/part-table.js';
import { shareOutOpenLists } from '../listings/share-out.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import type { RestoreReport } from '../restores/restore.entity.js';
import { carryOverAccounts } from './carry-over-accounts.js';
import type { LaterFacts, ProgramFacts } from './later-facts.js';
import { reapplyErasures } from './reapply-erasures.js';
import { reapplyHolds, reapplyStatuses } from './reapply-statuses.js';

const ENTER_AGAIN =
  'Later opt-outs, bereavements, deaths, erasures and other changes of status may be missing. ' +
  'Enter those again before confirming.';
const NOTHING_KNOWN = `No old database was read, so passwords and roles may be out of date. ${ENTER_AGAIN}`;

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

/** Clears what an import had written ahead when the backup was taken. */
async function discardStaged(tx: Db, program: Program): Promise<void> {
  for (const importer of Object.values(IMPORTERS)) {
    for (let more = true; more;) more = await importer.sweep(tx, program);
  }
}

function lostProgram({ name, statuses, fingerprints }: ProgramFacts): string {
  const people = counted(statuses.length + fingerprints.length, 'person', 'people');
  return `The program "${name}" is not in the backup. Nor is its record of ${people} who must not be called.`;
}

function unknownProgram({ name }: Program): string {
  return `The program "${name}" is not in the old database. ${ENTER_AGAIN}`;
}

function warningsAbout(programs: readonly Program[], old: readonly LaterFacts[]): string[] {
  if (old.length === 0) return [NOTHING_KNOWN];
  const known = old.flatMap((facts) => facts.programs);
  const lost = known.filter(({ id }) => !programs.some((program) => program.id === id));
  const unknown = programs.filter(({ id }) => !known.some((program) => program.id === id));
  return [...lost.map(lostProgram), ...unknown.map(unknownProgram)];
}

/** What is known of the time after a backup. */
export interface Later {
  readonly oldDatabases: readonly LaterFacts[];
  readonly backups: readonly LaterFacts[];
}

/** Keeps a freshly loaded backup from bringing back what has ended since it was taken. */
export async function safeguard(
  tx: Db,
  actor: Actor,
  kinds: JobKinds,
  { oldDatabases, backups }: Later,
): Promise<Omit<RestoreReport, 'safetyCopy'>> {
  const jobsCancelled = await cancelJobs(tx, actor.now, kinds);
  await revokeTokens(tx, actor.now);
  const later = [...backups, ...oldDatabases];
  const accounts = await carryOverAccounts(tx, actor, later);
  const programs = await tx.find(Program, { order: { serial: 'ASC' } });
  const reapplied = { stopsReapplied: 0, statusesReapplied: 0, erasuresReapplied: 0 };
  for (const program of programs) {
    await discardStaged(tx, program);
    const known = later.flatMap((facts) => facts.programs).filter(({ id }) => id === program.id);
    for (const { fingerprints, statuses, holds } of known) {
      reapplied.erasuresReapplied += await reapplyErasures(tx, actor, program, fingerprints);
      const { stops, others } = await reapplyStatuses(tx, actor, program, statuses);
      reapplied.stopsReapplied += stops;
      reapplied.statusesReapplied += others;
      await reapplyHolds(tx, actor, program, holds);
    }
    await recheck(tx, program.id, actor.now);
    if (accounts.accountsCarriedOver > 0) await shareOutOpenLists(tx, program, actor.now);
  }
  const warnings = warningsAbout(programs, oldDatabases);
  const oldDatabaseRead = oldDatabases.length > 0;
  return { oldDatabaseRead, ...reapplied, ...accounts, jobsCancelled, warnings };
}
