import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import {
  Body,
  Controller,
  Get,
  HttpStatus,
  Param,
  Post,
  Query,
  Res,
  StreamableFile,
} from '@nestjs/common';
import type { Response } from 'express';
import { Endpoint, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import type { KeptBackup } from './backup-folder.js';
import { BackupScheduleView, BackupView, Encryption } from './backups.dto.js';
import { BackupsService } from './backups.service.js';
import { encryptInThread } from './encryption.js';

const MEDIA_TYPE = 'application/octet-stream';

function attachment(
  response: Response,
  file: Readable,
  name: string,
  length?: number,
): StreamableFile {
  response.on('close', () => file.destroy());
  const disposition = `attachment; filename="${name}"`;
  // A connection that breaks tells the client that the file is not whole; one that ends does not.
  return new StreamableFile(file, { type: MEDIA_TYPE, disposition, length }).setErrorHandler(() =>
    response.destroy(),
  );
}

@Controller()
export class BackupsController {
  constructor(
    private readonly backups: BackupsService,
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  @Get('backups')
  @Endpoint({
    summary: 'The backups that are kept, newest first',
    roles: [],
    reach: 'all_sites',
    answer: PageOf(BackupView),
  })
  async listBackups(@Query() query: PageQuery): Promise<Page<Plain<BackupView>>> {
    return slicePage(await this.backups.list(), query);
  }

  @Post('backups')
  @Endpoint({
    summary: 'Take a backup now',
    roles: [],
    reach: 'all_sites',
    status: HttpStatus.CREATED,
    answer: BackupView,
  })
  createBackup(@Who() who: Principal): Promise<Plain<BackupView>> {
    return this.backups.take(who, 'manual');
  }

  @Get('backups/:name')
  @Endpoint({
    summary: 'Download a backup as it is stored, for a script that encrypts it itself',
    roles: [],
    reach: 'all_sites',
    answer: [MEDIA_TYPE],
  })
  async downloadBackup(
    @Who() who: Principal,
    @Param('name') wanted: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<StreamableFile> {
    const { name, path, size } = await this.handOver(who, wanted, { encrypted: false });
    return attachment(response, createReadStream(path), name, size);
  }

  @Post('backups/:name/encrypted')
  @Endpoint({
    summary: "Download a backup, encrypted with a passphrase in age's format",
    roles: [],
    reach: 'all_sites',
    answer: [MEDIA_TYPE],
  })
  async downloadEncryptedBackup(
    @Who() who: Principal,
    @Param('name') wanted: string,
    @Body() { passphrase }: Encryption,
    @Res({ passthrough: true }) response: Response,
  ): Promise<StreamableFile> {
    const { name, path } = await this.handOver(who, wanted, { encrypted: true });
    return attachment(response, encryptInThread({ path, passphrase }), `${name}.age`);
  }

  @Get('backup-schedule')
  @Endpoint({
    summary: 'How the service backs itself up',
    roles: [],
    reach: 'all_sites',
    answer: BackupScheduleView,
  })
  getBackupSchedule(): Plain<BackupScheduleView> {
    const { everyHours, keep, keepDays } = this.config.backups;
    return {
      enabled: everyHours > 0,
      everyHours,
      keep,
      keepDays,
      lastError: this.backups.lastError,
    };
  }

  /** Finds a backup by its name, and records that it is leaving the machine. */
  private async handOver(
    who: Principal,
    wanted: string,
    how: { encrypted: boolean },
  ): Promise<KeptBackup & { path: string }> {
    const backup = (await this.backups.list()).find(({ name }) => name === wanted);
    if (!backup) throw notFound('backup');
    const { name } = backup;
    await record(this.database.db, who, 'backup.downloaded', { details: { name, ...how } });
    return { ...backup, path: this.backups.folder.pathOf(name) };
  }
}
