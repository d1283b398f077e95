import { Body, Controller, Get, HttpStatus, Post, Query, StreamableFile } from '@nestjs/common';
import { rolesOf } from '../../files/columns/roles.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { newestFirst, oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { DownloadQuery, Downloads, SHEET_TYPES } from '../platform/http/downloads.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { MOST_BAD_ROWS } from './bad-rows.js';
import { Import } from './import.entity.js';
import type { BadRow } from './import.entity.js';
import { AcceptedImport, ApplyOptions, BadRowView, ImportView, importView } from './imports.dto.js';
import { ImportsService } from './imports.service.js';
import { UploadSample } from './mapping.entity.js';
import { ImportColumnsView } from './mappings.dto.js';

const ofImport = { roles: ['coordinator'], of: Import } as const;
const starting = { ...ofImport, status: HttpStatus.ACCEPTED, answer: AcceptedImport };

/** Those limited to some sites see only the imports that they made. */
function visible(who: Principal, upload: Import): Import {
  if (who.sites.length > 0 && upload.creatorId !== who.id) throw notFound('import');
  return upload;
}

@Controller()
export class ImportsController {
  constructor(
    private readonly imports: ImportsService,
    private readonly database: Database,
    private readonly downloads: Downloads,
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
    const own = who.sites.length > 0 ? sql`creator_id = ${who.id}` : sql`true`;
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

  @Post('imports/:id/revert')
  @Endpoint({ summary: 'Undo an import. Opt-outs stay', ...starting })
  revertImport(@Who() who: Principal, @Resource() upload: Import): Promise<Plain<AcceptedImport>> {
    return this.imports.revert(who, visible(who, upload));
  }

  @Get('imports/:id/bad-rows')
  @Endpoint({ summary: 'Bad rows, by row and column', ...ofImport, answer: PageOf(BadRowView) })
  async listBadRows(
    @Who() who: Principal,
    @Resource() upload: Import,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<BadRowView>>> {
    const found = await this.readBadRows(who, upload, query, 'bad_rows.read');
    return toPage(found, query, ({ row, header, message, cells }) => {
      return { row, column: header, message, cells };
    });
  }

  @Get('imports/:id/bad-rows/export')
  @Endpoint({
    summary: 'Bad rows as a file, each with its cells',
    ...ofImport,
    answer: SHEET_TYPES,
  })
  async exportBadRows(
    @Who() who: Principal,
    @Resource() upload: Import,
    @Query() query: DownloadQuery,
  ): Promise<StreamableFile> {
    const found = await this.readBadRows(
      who,
      upload,
      { limit: MOST_BAD_ROWS },
      'bad_rows.exported',
    );
    const headers = upload.report?.columns.map(({ header }) => header) ?? [];
    const lines = found.map(({ row, header, message, cells }) => {
      return [row, header, message, ...headers.map((_, i) => cells.at(i))];
    });
    return this.downloads.sheet('bad-rows', query, ['row', 'column', 'problem', ...headers], lines);
  }

  private async readBadRows(
    who: Principal,
    upload: Import,
    page: Plain<PageQuery>,
    action: `bad_rows.${string}`,
  ): Promise<BadRow[]> {
    const { db } = this.database;
    const { id, programId } = visible(who, upload);
    await record(db, who, action, { programId, subjectId: id });
    return rows(db, sql`SELECT * FROM bad_row WHERE import_id = ${id} AND ${oldestFirst(page)}`);
  }
}
