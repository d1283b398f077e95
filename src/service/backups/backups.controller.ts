import { createReadStream } from 'node:fs';
import {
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
import { BackupScheduleView, BackupView } from './backups.dto.js';
import { BackupsService } from './backups.service.js';

const MEDIA_TYPE = 'application/octet-stream';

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
    answer: PageOf(BackupView),
  })
  async listBackups(@Query() query: PageQuery): Promise<Page<Plain<BackupView>>> {
    return slicePage(await this.backups.list(), query);
  }

  @Post('backups')
  @Endpoint({
    summary: 'Take a backup now',
    roles: [],
    status: HttpStatus.CREATED,
    answer: BackupView,
  })
  createBackup(@Who() who: Principal): Promise<Plain<BackupView>> {
    return this.backups.take(who, 'manual');
  }

  @Get('backups/:name')
  @Endpoint({
    summary: 'Download a backup, which holds everything',
    roles: [],
    answer: [MEDIA_TYPE],
  })
  async downloadBackup(
    @Who() who: Principal,
    @Param('name') wanted: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<StreamableFile> {
    const { folder } = this.backups;
    const backup = (await this.backups.list()).find(({ name }) => name === wanted);
    if (!folder || !backup) throw notFound('backup');
    const { name, size: length } = backup;
    await record(this.database.db, who, 'backup.downloaded', { details: { name } });
    const file = createReadStream(folder.pathOf(name));
    response.on('close', () => file.destroy());
    return new StreamableFile(file, {
      type: MEDIA_TYPE,
      disposition: `attachment; filename="${name}"`,
      length,
    });
  }

  @Get('backup-schedule')
  @Endpoint({ summary: 'How the service backs itself up', roles: [], answer: BackupScheduleView })
  getBackupSchedule(): Plain<BackupScheduleView> {
    const { everyHours, keep } = this.config.backups;
    return { enabled: everyHours > 0, everyHours, keep, lastError: this.backups.lastError };
  }
}
