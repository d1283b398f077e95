import {
  Body,
  Controller,
  Get,
  Header,
  HttpStatus,
  Post,
  Query,
  StreamableFile,
} from '@nestjs/common';
import type { Audit as Figures } from '../../engine/workflows/audit.js';
import { PAGE_POLICY } from '../../files/audit/page.js';
import { auditSheet } from '../../files/audit/sheet.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Downloads, SHEET_TYPES } from '../platform/http/downloads.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { Audit } from './audit.entity.js';
import { AuditExportQuery, AuditView, auditView, NewAudit, WholeAudit } from './audits.dto.js';
import { AuditsService } from './audits.service.js';

const readers = ['coordinator', 'analyst', 'viewer'] as const;

@Controller()
export class AuditsController {
  constructor(
    private readonly audits: AuditsService,
    private readonly downloads: Downloads,
  ) {}

  @Post('programs/:id/audits')
  @Endpoint({
    summary: 'Make an audit. The result is {auditId}',
    roles: ['analyst'],
    of: Program,
    status: HttpStatus.ACCEPTED,
    answer: AcceptedJob,
  })
  makeAudit(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() asked: NewAudit,
  ): Promise<Plain<AcceptedJob>> {
    return this.audits.order(who, program, asked);
  }

  @Get('programs/:id/audits')
  @Endpoint({
    summary: 'Audits, newest first',
    roles: readers,
    of: Program,
    answer: PageOf(AuditView),
  })
  async listAudits(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<AuditView>>> {
    return toPage(await this.audits.list(who, id, query), query, auditView);
  }

  @Get('audits/:id')
  @Endpoint({
    summary: 'An audit and all its figures',
    roles: readers,
    of: Audit,
    answer: WholeAudit,
  })
  async getAudit(@Who() who: Principal, @Resource() audit: Audit): Promise<Plain<WholeAudit>> {
    const { figures } = await this.audits.documentOf(who, audit);
    return { ...auditView(audit), figures: JSON.parse(figures) as Figures };
  }

  @Get('audits/:id/export')
  @Header('Content-Security-Policy', `${PAGE_POLICY}; frame-ancestors 'self'`)
  @Endpoint({
    summary: 'The report as one page, or its figures as a file',
    roles: readers,
    of: Audit,
    answer: ['text/html', 'application/json', ...SHEET_TYPES],
  })
  async exportAudit(
    @Who() who: Principal,
    @Resource() audit: Audit,
    @Query() { format }: AuditExportQuery,
  ): Promise<StreamableFile> {
    const { figures, page } = await this.audits.documentOf(who, audit);
    const name = `audit-${audit.coverage.from}-to-${audit.coverage.to}`;
    if (format === 'csv' || format === 'xlsx') {
      const { columns, rows } = auditSheet(JSON.parse(figures) as Figures);
      return this.downloads.sheet(name, { format }, columns, [...rows]);
    }
    const [text, type, use] =
      format === 'html'
        ? [page, 'text/html', 'inline']
        : [figures, 'application/json', 'attachment'];
    const disposition = `${use}; filename="${name}.${format}"`;
    return new StreamableFile(Buffer.from(text), { type: `${type}; charset=utf-8`, disposition });
  }
}
