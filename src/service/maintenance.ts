import { resolve } from 'node:path';
import { InputError } from '../engine/input-error.js';
import { serviceActor } from './access/principal.js';
import { readLaterFacts } from './backups/later-facts.js';
import type { LaterFacts } from './backups/later-facts.js';
import { openBackup } from './backups/read-backup.js';
import type { Backup } from './backups/read-backup.js';
import { restore } from './backups/restore.js';
import type { Restored } from './backups/restore.js';
import { withSnapshot } from './backups/snapshot.js';
import { openTarget } from './backups/target.js';
import { writeBackup } from './backups/write-backup.js';
import type { Written } from './backups/write-backup.js';
import { JOB_KINDS } from './job-kinds.js';
import { Clock } from './platform/clock.js';
import { Config } from './platform/config.js';
import type { Variables } from './platform/config.js';
import { Database } from './platform/database/database.js';
import type { Location } from './platform/database/database.js';
import { SCHEMA } from './schema.js';
import { recoverAccount } from './users/recover-account.js';

/** What an operator does from a shell. None of it needs the service to be running. */
export interface Installation {
  readonly dataDir: string;
  readonly variables: Variables;
  readonly clock?: Clock;
}

export interface RestoreOptions {
  readonly replace?: boolean;
  /** A data directory or a PostgreSQL URL. */
  readonly oldDatabase?: string;
}

const locationOf = ({ dataDir, variables }: Installation): Location =>
  new Config(dataDir, variables);
const timeAt = ({ clock = new Clock() }: Installation): Date => clock.now();

async function using<T>(
  opening: Promise<Database>,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const database = await opening;
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

export function backUp(
  installation: Installation,
  path: string,
  signal?: AbortSignal,
): Promise<Written> {
  return using(Database.visit(locationOf(installation), SCHEMA), ({ source, embedded }) => {
    const now = timeAt(installation);
    return withSnapshot(source, embedded, (snapshot) =>
      writeBackup(path, snapshot, { now, signal }),
    );
  });
}

export function checkBackup(path: string): Promise<Backup> {
  return openBackup(
    path,
    SCHEMA.migrations.map(({ name }) => name),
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
  { replace, oldDatabase }: RestoreOptions = {},
): Promise<Restored> {
  const location = locationOf(installation);
  const elsewhere = oldDatabase === undefined ? undefined : await readOldDatabase(oldDatabase);
  const warnings: string[] = [];
  const target = openTarget(location, SCHEMA, {
    replace,
    warn: (warning) => warnings.push(warning),
  });
  return using(target, (database) => {
    const actor = serviceActor(timeAt(installation));
    return restore(database, backup, { actor, kinds: JOB_KINDS, replace, elsewhere, warnings });
  });
}

/** Returns the new password. */
export function resetPassword(installation: Installation, email: string): Promise<string> {
  return using(Database.visit(locationOf(installation), SCHEMA), (database) =>
    recoverAccount(database, serviceActor(timeAt(installation)), email),
  );
}
