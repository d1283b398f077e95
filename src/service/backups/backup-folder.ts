import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DateTime } from 'luxon';
import { explainFileError } from '../../files/file-errors.js';
import { OWNER_ONLY } from '../../files/owner-only.js';
import { syncFolder } from '../../files/sync-to-disk.js';
import { DAY_MS, later, SECOND_MS } from '../platform/clock.js';

/** A restore takes a `safety` copy of what it replaces. */
export const BACKUP_KINDS = ['scheduled', 'manual', 'safety'] as const;
export type BackupKind = (typeof BACKUP_KINDS)[number];

const NAME = new RegExp(`^callplan-(\\d{8}T\\d{6}Z)-(${BACKUP_KINDS.join('|')})\\.backup$`);

export interface KeptBackup {
  readonly name: string;
  readonly kind: BackupKind;
  readonly takenAt: Date;
  readonly size: number;
}

function backupName(kind: BackupKind, takenAt: Date): string {
  const time = DateTime.fromJSDate(takenAt).toUTC().startOf('second');
  return `callplan-${time.toISO({ format: 'basic', suppressMilliseconds: true })}-${kind}.backup`;
}

/** The folder is the only record of the service's backups. Other files in it are left alone. */
export class BackupFolder {
  constructor(readonly path: string) {}

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /** Makes the folder if need be, and gives a name in it that replaces no other backup. */
  async newName(kind: BackupKind, takenAt: Date): Promise<string> {
    try {
      await mkdir(this.path, { recursive: true, mode: OWNER_ONLY.folder });
      syncFolder(dirname(this.path));
    } catch (error) {
      throw explainFileError(error, this.path, 'write');
    }
    let time = takenAt;
    while (existsSync(this.pathOf(backupName(kind, time)))) time = later(time, SECOND_MS);
    return backupName(kind, time);
  }

  /** Newest first. */
  async list(): Promise<KeptBackup[]> {
    const backups: KeptBackup[] = [];
    for (const name of await readdir(this.path).catch(() => [])) {
      const named = NAME.exec(name);
      // Another instance may have deleted it just now.
      const stats = named && (await stat(this.pathOf(name)).catch(() => null));
      if (!named || !stats?.isFile()) continue;
      const takenAt = DateTime.fromISO(named[1]).toJSDate();
      backups.push({ name, kind: named[2] as BackupKind, takenAt, size: stats.size });
    }
    return backups.sort((a, b) => b.takenAt.getTime() - a.takenAt.getTime());
  }

  /** One that a wrong clock dated a year ahead would pass for the newest all year. */
  async redateFuture(now: Date): Promise<void> {
    for (const { name, kind, takenAt } of (await this.list()).reverse()) {
      if (takenAt <= later(now, DAY_MS)) continue;
      await rename(this.pathOf(name), this.pathOf(await this.newName(kind, now)));
    }
  }

  /**
   * Deletes those from before a time, and those past a count, but never the newest. Each kind is
   * counted apart, so that backups taken by hand do not push out last week's.
   */
  async prune(keep: number, before: Date): Promise<void> {
    const backups = await this.list();
    for (const backup of backups.slice(1)) {
      const place = backups.filter(({ kind }) => kind === backup.kind).indexOf(backup);
      if (place < keep && backup.takenAt >= before) continue;
      await rm(this.pathOf(backup.name), { force: true });
    }
  }
}
