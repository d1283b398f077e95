import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { DownloadQuery, Downloads, SHEET_TYPES } from '../platform/http/downloads.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Import } from './import.entity.js';
import type { BadRow } from './import.entity.js';
import { BadRowView } from './imports.dto.js';
import { visible } from './visible.js';

const ofImport = { roles: ['coordinator'], of: Import, reach: 'own_sites' } as const;

/** Of the row of a fault `b`. They are stored with its first fault. */
const CELLS = sql`(SELECT cells FROM bad_row first
  WHERE first.import_id = b.import_id AND first."row" = b."row" ORDER BY serial LIMIT 1)`;

@Controller()
export class BadRowsController {
  constructor(
    private readonly database: Database,
    private readonly downloads: Downloads,
  ) {}

  @Get('imports/:id/bad-rows')
  @Endpoint({ summary: 'Bad rows, by row and column', ...ofImport, answer: PageOf(BadRowView) })
  async listBadRows(
    @Who() who: Principal,
    @Resource() upload: Import,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<BadRowView>>> {
    const found = await this.readBadRows(
      who,
      upload,
      'bad_rows.read',
      sql`SELECT serial, "row", header, message, ${CELLS} FROM bad_row b
          WHERE import_id = ${upload.id} AND ${oldestFirst(query)}`,
    );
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
      'bad_rows.exported',
      sql`SELECT "row", string_agg(header, ', ' ORDER BY serial) AS header,
                 string_agg(message, ' ' ORDER BY serial) AS message, ${CELLS}
          FROM bad_row b WHERE import_id = ${upload.id} GROUP BY import_id, "row" ORDER BY "row"`,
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
    action: `bad_rows.${string}`,
    query: Sql,
  ): Promise<BadRow[]> {
    const { db } = this.database;
    const { id, programId } = visible(who, upload);
    await record(db, who, action, { programId, subjectId: id });
    return rows(db, query);
  }
}
