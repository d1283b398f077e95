import { Body, Controller, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { rolesOf } from '../../files/columns/roles.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { hasAllSites } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { forbidden, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import {
  AcceptedImport,
  ApplyOptions,
  ImportView,
  importView,
  RevertPreview,
  StopsUndoing,
} from './imports.dto.js';
import { ImportsService } from './imports.service.js';
import { UploadSample } from './mapping.entity.js';
import { ImportColumnsView } from './mappings.dto.js';
import { previewRevert } from './revert-preview.js';
import { visible } from './visible.js';

const ofImport = { roles: ['coordinator'], of: Import, reach: 'own_sites' } as const;
const starting = { ...ofImport, status: HttpStatus.ACCEPTED, answer: AcceptedImport };

@Controller()
export class ImportsController {
  constructor(
    private readonly imports: ImportsService,
    private readonly database: Database,
  ) {}

  @Get('programs/:id/imports')
  @Endpoint({
    ...ofImport,
    summary: 'Imports, newest first',
    of: Program,
    answer: PageOf(ImportView),
  })
  async listImports(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<ImportView>>> {
    const own = hasAllSites(who) ? sql`true` : sql`creator_id = ${who.id}`;
    const found = await rows<Import>(
      this.database.db,
      sql`SELECT * FROM import WHERE program_id = ${id} AND ${own} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, importView);
  }

  @Get('imports/:id')
  @Endpoint({ summary: 'An import, and what it understood', ...ofImport, answer: ImportView })
  getImport(@Who() who: Principal, @Resource() upload: Import): Plain<ImportView> {
    return importView(visible(who, upload));
  }

  @Get('imports/:id/columns')
  @Endpoint({
    summary: 'The columns of a previewed or failed import, with some cells of each',
    ...ofImport,
    answer: ImportColumnsView,
  })
  async getImportColumns(
    @Who() who: Principal,
    @Resource() upload: Import,
  ): Promise<Plain<ImportColumnsView>> {
    const { db } = this.database;
    const { id, programId, kind, fileId } = visible(who, upload);
    const found = await db.findOneBy(UploadSample, { fileId });
    if (!found) throw notFound('sample of this import');
    await record(db, who, 'import.sample_read', { programId, subjectId: id });
    return { ...found.sample, roles: rolesOf(kind) };
  }

  @Post('imports/:id/apply')
  @Endpoint({ summary: 'Apply a previewed or failed import, with no new upload', ...starting })
  applyImport(
    @Who() who: Principal,
    @Resource() upload: Import,
    @Body() options: ApplyOptions,
  ): Promise<Plain<AcceptedImport>> {
    return this.imports.apply(who, visible(who, upload), options);
  }

  @Get('imports/:id/revert')
  @Endpoint({
    summary: 'What undoing an import would not restore',
    ...ofImport,
    answer: RevertPreview,
  })
  previewRevert(@Who() who: Principal, @Resource() upload: Import): Promise<Plain<RevertPreview>> {
    return previewRevert(this.database.db, who, visible(who, upload));
  }

  @Post('imports/:id/revert')
  @Endpoint({ summary: 'Undo an import and its mapping. Stops and holds stay', ...starting })
  revertImport(@Who() who: Principal, @Resource() upload: Import): Promise<Plain<AcceptedImport>> {
    return this.imports.revert(who, visible(who, upload));
  }

  @Post('imports/:id/undo-stops')
  @Endpoint({
    summary: 'Undo an import, if that is not done yet, and the stops that it made',
    ...starting,
  })
  undoImportStops(
    @Who() who: Principal,
    @Resource() upload: Import,
    @Body() { reason }: StopsUndoing,
  ): Promise<Plain<AcceptedImport>> {
    if (who.sessionId === null)
      throw forbidden('Only a person can undo stops, and not an API key.');
    return this.imports.revert(who, visible(who, upload), reason);
  }
}
