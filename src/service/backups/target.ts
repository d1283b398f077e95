import { InputError } from '../../engine/input-error.js';
import type { Schema } from '../platform/database/connect.js';
import { Database } from '../platform/database/database.js';
import type { Location } from '../platform/database/database.js';
import { DamagedDatabase } from '../platform/database/embedded-database.js';
import { isInUse } from '../platform/database/in-use.js';
import { appliedMigrations, runMigrations } from '../platform/database/migrate.js';
import type { Db } from '../platform/database/sql.js';
import { readLaterFacts } from './later-facts.js';
import type { LaterFacts } from './later-facts.js';
import type { Backup } from './read-backup.js';
import { setAside } from './set-aside.js';
import { tablesOf } from './tables.js';

const HAS_DATA =
  'The database already holds data. Add --replace to put the backup in their place, or restore into an empty one.';

export interface Replacing {
  readonly replace?: boolean;
  /** The names or ids of programs that may be lost, as the backup lacks them. */
  readonly dropProgram?: readonly string[];
  readonly warn: (warning: string) => void;
}

/** An embedded database that is too damaged to open is set aside, as its own safety copy. */
export async function openTarget(
  location: Location,
  schema: Schema,
  { replace, warn, now }: Replacing & { readonly now: Date },
): Promise<Database> {
  try {
    return await Database.openAsItIs(location, schema);
  } catch (error) {
    if (!(error instanceof DamagedDatabase)) throw error;
    if (!replace) throw new InputError(HAS_DATA);
    const aside = await setAside(location.dataDir, now);
    warn(
      `The old database could not be opened, and was moved to ${aside}. It expires as a backup does.`,
    );
    return Database.openAsItIs(location, schema);
  }
}

/** The embedded database needs no such check, since its directory is locked. */
export async function checkUnused(db: Db): Promise<void> {
  if (!(await isInUse(db))) return;
  throw new InputError(
    'Callplan is running on this database. Stop the service and its workers first.',
  );
}

async function checkAllOurs(tx: Db, isCallplans: boolean): Promise<void> {
  const ours = isCallplans ? tx.dataSource.entityMetadatas.map(({ tableName }) => tableName) : [];
  const stranger = (await tablesOf(tx)).find(({ name }) => !ours.includes(name));
  if (!stranger) return;
  throw new InputError(
    `The database has a table "${stranger.name}" that is not Callplan's. Restore into an empty one.`,
  );
}

function checkNoneLost(live: LaterFacts, backup: Backup, dropped: readonly string[]): void {
  const lost = live.programs.filter(
    ({ id, name }) =>
      !backup.programIds.includes(id) && !dropped.includes(id) && !dropped.includes(name),
  );
  if (lost.length === 0) return;
  throw new InputError(
    `Nothing was restored, because the backup lacks ${lost.map(({ name }) => `"${name}"`).join(', ')}. ` +
      "It may be another installation's, or too old. Choose another backup. To give up a program, " +
      'with its record of who must not be called, name it with --drop-program.',
  );
}

export interface Examined {
  readonly holdsData: boolean;
  /** Absent if it holds none, or cannot be read. */
  readonly facts?: LaterFacts;
}

/** Refuses a database that must not be replaced by this backup. */
export async function examineTarget(
  tx: Db,
  backup: Backup,
  { replace, dropProgram = [], warn }: Replacing,
): Promise<Examined> {
  if ((await appliedMigrations(tx)).length === 0) {
    await checkAllOurs(tx, false);
    return { holdsData: false };
  }
  // In a savepoint, so that the restore can go on if a table turns out to be damaged.
  const facts = await tx
    .transaction(async (old) => {
      await runMigrations(old);
      return readLaterFacts(old);
    })
    .catch((error: unknown) => {
      warn(`The old database could not be read: ${(error as Error).message}.`);
      return undefined;
    });
  await checkAllOurs(tx, true);
  if (facts?.programs.length === 0) return { holdsData: false };
  if (!replace) throw new InputError(HAS_DATA);
  if (facts) checkNoneLost(facts, backup, dropProgram);
  return { holdsData: true, facts };
}
