import { later, SECOND_MS } from '../platform/clock.js';
import { knownMigrations } from '../platform/database/migrate.js';
import type { Db } from '../platform/database/sql.js';
import type { BackupFolder } from './backup-folder.js';
import { readLaterFacts } from './later-facts.js';
import type { LaterFacts } from './later-facts.js';
import { load } from './load.js';
import { openBackup } from './read-backup.js';
import type { Backup } from './read-backup.js';

export interface Search {
  readonly folder: BackupFolder;
  /** The ids of programs that no old database knows. */
  readonly wanted: readonly string[];
  readonly warn: (warning: string) => void;
}

/**
 * When the database is damaged, or was replaced by the wrong backup, the newest backup of a program
 * knows most about who has opted out. Each is read by loading it, so the tables are left replaced.
 */
export async function readLaterBackups(
  tx: Db,
  restoring: Backup,
  { folder, wanted, warn }: Search,
): Promise<LaterFacts[]> {
  const found: LaterFacts[] = [];
  let missing = wanted;
  for (const { name, kind, takenAt } of await folder.list()) {
    // A name gives the time only to the second.
    if (missing.length === 0 || later(takenAt, SECOND_MS) <= new Date(restoring.takenAt)) break;
    try {
      const backup = await openBackup(folder.pathOf(name), knownMigrations(tx));
      const isSame = kind !== 'safety' && backup.takenAt === restoring.takenAt;
      if (isSame || !missing.some((id) => backup.programIds.includes(id))) continue;
      // In a savepoint, so that the restore can go on without it.
      const facts = await tx.transaction(async (inner) => {
        await load(inner, backup);
        return readLaterFacts(inner);
      });
      found.unshift(facts);
      missing = missing.filter((id) => !backup.programIds.includes(id));
      warn(`Statuses, erasures and users were brought up to ${backup.takenAt}, from ${name}.`);
    } catch (error) {
      warn(`The later backup ${name} could not be read. ${(error as Error).message}`);
    }
  }
  return found;
}
