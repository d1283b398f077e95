import { HttpStatus, Injectable } from '@nestjs/common';
import { InputError } from '../../engine/input-error.js';
import { sweepDrafts } from '../../files/drafts.js';
import { serviceActor } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { Clock, DAY_MS, HOUR_MS, later } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { connect } from '../platform/database/connect.js';
import { Database } from '../platform/database/database.js';
import { conflict, Problem } from '../platform/http/problem.js';
import { Log } from '../platform/log.js';
import { Program } from '../programs/program.entity.js';
import { BackupFolder } from './backup-folder.js';
import type { BackupKind, KeptBackup } from './backup-folder.js';
import { deleteSetAside } from './set-aside.js';
import { withSnapshot } from './snapshot.js';
import { writeBackup } from './write-backup.js';
import type { Written } from './write-backup.js';

const RETRY_MS = HOUR_MS;

/** The backups that the service takes itself, by the clock or when an admin asks. */
@Injectable()
export class BackupsService {
  /** Why this instance's latest attempt failed. */
  lastError: string | null = null;
  readonly folder: BackupFolder;
  private failedAt = new Date(0);
  private taking?: Promise<KeptBackup>;
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.folder = new BackupFolder(config.backups.folder);
  }

  list(): Promise<KeptBackup[]> {
    return this.folder.list();
  }

  async take(actor: Actor, kind: BackupKind): Promise<KeptBackup> {
    if (this.taking) throw conflict('busy', 'A backup is under way. Wait for it.');
    try {
      const backup = await (this.taking = this.takeNow(actor, kind));
      this.lastError = null;
      return backup;
    } catch (error) {
      this.log.fault('backup failed', error);
      this.lastError =
        error instanceof InputError ? error.message : 'It stopped on a fault, which is in the log.';
      throw new Problem(HttpStatus.SERVICE_UNAVAILABLE, 'backup_failed', this.lastError);
    } finally {
      this.taking = undefined;
    }
  }

  async takeIfDue(): Promise<void> {
    const now = this.clock.now();
    if (!(await this.isDue(now)) || this.taking) return;
    try {
      await this.take(serviceActor(now), 'scheduled');
    } catch {
      this.failedAt = now;
      if (!this.stopping.signal.aborted) await this.alertOfFailure(now);
    }
  }

  /** Erased people live on in old copies, so those are not kept for good. */
  async deleteExpired(): Promise<void> {
    // Neither a wrong clock nor starting on an empty database by mistake may cost the good backups.
    if (this.clock.inDoubt || !(await this.database.db.exists(Program))) return;
    const { dataDir, backups } = this.config;
    const now = this.clock.now();
    const before = later(now, -backups.keepDays * DAY_MS);
    await sweepDrafts(this.folder.path);
    await this.folder.redateFuture(now);
    await this.folder.prune(backups.keep, before);
    await deleteSetAside(dataDir, before);
  }

  async stop(): Promise<void> {
    this.stopping.abort(new InputError('The service is stopping.'));
    await this.taking?.catch(() => undefined);
  }

  private async isDue(now: Date): Promise<boolean> {
    const { everyHours } = this.config.backups;
    // A failure or a backup that a wrong clock dated in the future must not put off all others.
    const isResting = this.failedAt <= now && now < later(this.failedAt, RETRY_MS);
    if (everyHours === 0 || isResting) return false;
    const latest = (await this.list()).find(
      ({ kind, takenAt }) => kind === 'scheduled' && takenAt <= now,
    );
    if (latest && now < later(latest.takenAt, everyHours * HOUR_MS)) return false;
    return !(await sweepDrafts(this.folder.path)) && this.database.db.exists(Program);
  }

  private async takeNow(actor: Actor, kind: BackupKind): Promise<KeptBackup> {
    const { folder } = this;
    const name = await folder.newName(kind, actor.now);
    const { size, rows } = await this.write(folder.pathOf(name), actor.now);
    await this.deleteExpired();
    await record(this.database.db, actor, 'backup.taken', { details: { name } });
    this.log.info('backup taken', { file: name, size, rows });
    return { name, kind, takenAt: actor.now, size };
  }

  /** On a connection of its own, since requests share a single one to the embedded database. */
  private async write(path: string, now: Date): Promise<Written> {
    const { database, stopping } = this;
    const address = database.addressForThread();
    const source = await connect(address, { migrations: database.source.options.migrations });
    try {
      return await withSnapshot(source, database.embedded, (snapshot) =>
        writeBackup(path, snapshot, { now, signal: stopping.signal }),
      );
    } finally {
      await source.destroy();
      if ('door' in address) address.door.close();
    }
  }

  private async alertOfFailure(now: Date): Promise<void> {
    const { db } = this.database;
    const cause = `backup ${now.toISOString().split('T')[0]}`;
    const message = 'The scheduled backup failed. An admin can see why under backups.';
    for (const { id } of await db.find(Program)) {
      await raiseAlerts(db, id, now, [{ kind: 'run_failed', cause, message }]);
    }
  }
}
