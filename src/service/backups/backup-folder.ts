import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { DateTime } from 'luxon';
import { explainFileError } from '../../files/file-errors.js';
import { isDraft } from '../../files/output.js';
import { MINUTE_MS } from '../platform/clock.js';

export const BACKUP_KINDS = ['scheduled', 'manual'] as const;
export type BackupKind = (typeof BACKUP_KINDS)[number];

const NAME = /^callplan-(\d{8}T\d{6}Z)-(scheduled|manual)\.backup$/;
const OWNER_ONLY = 0o700;
/** A draft that has not grown for this long was left by a process that was killed. */
const ABANDONED_MS = 15 * MINUTE_MS;

export interface KeptBackup {
  readonly name: string;
  readonly kind: BackupKind;
  readonly takenAt: Date;
  readonly size: number;
}

export function backupName(kind: BackupKind, takenAt: Date): string {
  const time = DateTime.fromJSDate(takenAt).toUTC().startOf('second');
  return `callplan-${time.toISO({ format: 'basic', suppressMilliseconds: true })}-${kind}.backup`;
}

/** The folder is the only record of the service's backups. Other files in it are left alone. */
export class BackupFolder {
  constructor(private readonly path: string) {}

  pathOf(name: string): string {
    return join(this.path, name);
  }

  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: OWNER_ONLY }).catch((error: unknown) => {
      throw explainFileError(error, this.path, 'write');
    });
  }

  /** Newest first. */
  async list(): Promise<KeptBackup[]> {
    const files = await this.files((name) => NAME.test(name));
    const backups = files.map(([name, { size }]) => {
      const [, time, kind] = NAME.exec(name) ?? [];
      return { name, kind: kind as BackupKind, takenAt: DateTime.fromISO(time).toJSDate(), size };
    });
    return backups.sort((a, b) => b.takenAt.getTime() - a.takenAt.getTime());
  }

  /** Each kind is counted apart, so that backups taken by hand never push out last week's. */
  async prune(kind: BackupKind, keep: number, justTaken: string): Promise<void> {
    const others = (await this.list()).filter(
      (backup) => backup.kind === kind && backup.name !== justTaken,
    );
    for (const { name } of others.slice(keep - 1)) await rm(this.pathOf(name), { force: true });
  }

  /** Deletes abandoned drafts. Returns whether any is left, which means that a backup is under way. */
  async sweepDrafts(): Promise<boolean> {
    const drafts = await this.files(isDraft);
    const abandoned = drafts.filter(([, { mtimeMs }]) => Date.now() - mtimeMs > ABANDONED_MS);
    for (const [name] of abandoned) await rm(this.pathOf(name), { force: true });
    return drafts.length > abandoned.length;
  }

  private async files(wanted: (name: string) => boolean): Promise<[string, Stats][]> {
    const files: [string, Stats][] = [];
    for (const name of (await readdir(this.path).catch(() => [])).filter(wanted)) {
      // Another instance may have deleted it just now.
      const stats = await stat(this.pathOf(name)).catch(() => undefined);
      if (stats?.isFile()) files.push([name, stats]);
    }
    return files;
  }
}
