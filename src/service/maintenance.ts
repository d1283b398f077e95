import { resolve } from 'node:path';
import { InputError } from '../engine/input-error.js';
import { serviceActor } from './access/principal.js';
import { BackupFolder } from './backups/backup-folder.js';
import { readLaterFacts } from './backups/later-facts.js';
import type { LaterFacts } from './backups/later-facts.js';
import { openBackup } from './backups/read-backup.js';
import type { AskPassphrase, Backup } from './backups/read-backup.js';
import { restore } from './backups/restore.js';
import type { Restored } from './backups/restore.js';
import { withSnapshot } from './backups/snapshot.js';
import { openTarget } from './backups/target.js';
import type { Replacing } from './backups/target.js';
import { writeBackup } from './backups/write-backup.js';
import type { WriteOptions, Written } from './backups/write-backup.js';
import { JOB_KINDS } from './job-kinds.js';
import { Clock } from './platform/clock.js';
import { Config } from './platform/config.js';
import type { Variables } from './platform/config.js';
import { Database } from './platform/database/database.js';
import { explainServerError } from './platform/database/server-errors.js';
import { scrubErased } from './privacy/scrub.js';
import { SCHEMA } from './schema.js';
import { recoverAccount } from './users/recover-account.js';

/** What an operator does from a shell. None of it needs the service to be running. */
export interface Installation {
  readonly dataDir: string;
  readonly variables: Variables;
  readonly clock?: Clock;
}

export interface RestoreOptions extends Pick<Replacing, 'replace' | 'dropProgram'> {
  /** A data directory or a PostgreSQL URL. */
  readonly oldDatabase?: string;
}

const configOf = ({ dataDir, variables }: Installation): Config => new Config(dataDir, variables);
const timeAt = ({ clock = new Clock() }: Installation): Date => clock.now();

async function using<T>(
  opening: Promise<Database>,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const database = await opening;
  try {
    return await work(database);
  } catch (error) {
    throw explainServerError(error);
  } finally {
    await database.close();
  }
}

export function backUp(
  installation: Installation,
  path: string,
  options: Omit<WriteOptions, 'now'> = {},
): Promise<Written> {
  return using(Database.visit(configOf(installation), SCHEMA), ({ source, embedded }) => {
    const now = timeAt(installation);
    return withSnapshot(source, embedded, (snapshot) =>
      writeBackup(path, snapshot, { ...options, now }),
    );
  });
}

export function checkBackup(path: string, askPassphrase?: AskPassphrase): Promise<Backup> {
  return openBackup(
    path,
    SCHEMA.migrations.map(({ name }) => name),
    askPassphrase,
  );
}

/** It is only read, so it may belong to a newer release, as it does when an upgrade is undone. */
async function readOldDatabase(place: string): Promise<LaterFacts> {
  const databaseUrl = /^postgres(ql)?:\/\//.test(place) ? place : undefined;
  const opening = Database.visit({ databaseUrl, dataDir: resolve(place) }, SCHEMA);
  return using(opening, ({ db }) => readLaterFacts(db)).catch((error: unknown) => {
    const cause = (error as Error).message.replace(' at DATABASE_URL', '');
    throw new InputError(`Nothing was restored, because --old-database cannot be read. ${cause}`);
  });
}

export async function restoreBackup(
  installation: Installation,
  backup: Backup,
  { oldDatabase, ...replacing }: RestoreOptions = {},
): Promise<Restored> {
  const config = configOf(installation);
  const elsewhere = oldDatabase === undefined ? undefined : await readOldDatabase(oldDatabase);
  const actor = serviceActor(timeAt(installation));
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const target = openTarget(config, SCHEMA, { ...replacing, warn, now: actor.now });
  return using(target, async (database) => {
    const folder = new BackupFolder(config.backups.folder);
    const order = { ...replacing, actor, kinds: JOB_KINDS, folder, elsewhere, warnings };
    const restored = await restore(database, backup, order);
    // The restore has landed, and the service tries this again when it starts.
    await scrubErased(database, config.dataDir).catch(() => undefined);
    return restored;
  });
}

/** Returns the new password. */
export function resetPassword(installation: Installation, email: string): Promise<string> {
  return using(Database.visit(configOf(installation), SCHEMA), (database) =>
    recoverAccount(database, serviceActor(timeAt(installation)), email),
  );
}
