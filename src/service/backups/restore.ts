import { InputError } from '../../engine/input-error.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import type { JobKinds } from '../jobs/job-kind.js';
import type { Database } from '../platform/database/database.js';
import { lockSchema } from '../platform/database/migrate.js';
import { explainServerError } from '../platform/database/server-errors.js';
import type { Db } from '../platform/database/sql.js';
import { Restore } from '../restores/restore.entity.js';
import type { RestoreReport } from '../restores/restore.entity.js';
import type { BackupFolder } from './backup-folder.js';
import { readLaterBackups } from './later-backups.js';
import type { LaterFacts } from './later-facts.js';
import { load } from './load.js';
import type { Backup } from './read-backup.js';
import { safeguard } from './safeguards.js';
import { openSnapshot } from './snapshot.js';
import { checkUnused, examineTarget } from './target.js';
import type { Replacing } from './target.js';
import { writeBackup } from './write-backup.js';

export interface RestoreOrder extends Omit<Replacing, 'warn'> {
  readonly actor: Actor;
  readonly kinds: JobKinds;
  readonly folder: BackupFolder;
  /** From an old database other than the one that is being replaced. */
  readonly elsewhere?: LaterFacts;
  /** What has been noticed already. */
  readonly warnings: readonly string[];
}

export type Restored = RestoreReport & { readonly rows: number; readonly safetyCopyPath?: string };

/** Backs up what is about to be replaced, and returns the backup's name. */
async function takeSafetyCopy(tx: Db, folder: BackupFolder, now: Date): Promise<string> {
  try {
    const name = await folder.newName('safety', now);
    const snapshot = await openSnapshot(tx, { held: false });
    await writeBackup(folder.pathOf(name), snapshot, { now });
    await snapshot.close();
    return name;
  } catch (error) {
    const cause = (explainServerError(error) as Error).message.replace(/\.$/, '');
    throw new InputError(
      `Nothing was restored, because no safety copy could be taken. ${cause}. If the database is ` +
        'damaged, restore into an empty one, and name this one with --old-database.',
    );
  }
}

/** One transaction, so that a restore which fails or is killed changes nothing. */
export async function restore(
  database: Database,
  backup: Backup,
  order: RestoreOrder,
): Promise<Restored> {
  const { actor, kinds, folder, elsewhere } = order;
  const warnings = [...order.warnings];
  const warn = (warning: string): void => void warnings.push(warning);
  if (!database.embedded) await checkUnused(database.db);
  return database.transaction(async (tx) => {
    if (!database.embedded) await lockSchema(tx);
    const here = await examineTarget(tx, backup, { ...order, warn });
    const safetyCopy = here.holdsData ? await takeSafetyCopy(tx, folder, actor.now) : null;

    const oldDatabases = [elsewhere, here.facts].filter((facts) => facts !== undefined);
    const known = oldDatabases.flatMap(({ programs }) => programs.map(({ id }) => id));
    const wanted = backup.programIds.filter((id) => !known.includes(id));
    const backups = await readLaterBackups(tx, backup, { folder, wanted, warn });

    const { rows, leftOut } = await load(tx, backup);
    if (leftOut.length > 0) warn(`Left out, as no part of Callplan: ${leftOut.join(', ')}.`);
    const safeguarded = await safeguard(tx, actor, kinds, { oldDatabases, backups });
    const report = { ...safeguarded, safetyCopy, warnings: [...warnings, ...safeguarded.warnings] };
    const backupTakenAt = new Date(backup.takenAt);
    const { id } = await tx.save(
      tx.create(Restore, { backupTakenAt, restoredAt: actor.now, report }),
    );
    await record(tx, actor, 'backup.restored', { subjectId: id, details: { backupTakenAt } });
    return { ...report, rows, safetyCopyPath: safetyCopy ? folder.pathOf(safetyCopy) : undefined };
  });
}
