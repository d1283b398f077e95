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
import { PAGE_POLICY } from '../../files/audit/page.js';
import { auditSheet } from '../../files/audit/sheet.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Downloads, SHEET_TYPES } from '../platform/http/downloads.js';
import { PageOf, PageQuery } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { Audit } from './audit.entity.js';
import { AuditExportQuery, AuditView, NewAudit, WholeAudit } from './audits.dto.js';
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
    reach: 'own_sites',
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
    reach: 'own_sites',
    answer: PageOf(AuditView),
  })
  listAudits(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<AuditView>>> {
    return this.audits.list(who, program, query);
  }

  @Get('audits/:id')
  @Endpoint({
    summary: 'An audit and all its figures',
    roles: readers,
    of: Audit,
    reach: 'own_sites',
    answer: WholeAudit,
  })
  async getAudit(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Resource() audit: Audit,
  ): Promise<Plain<WholeAudit>> {
    const { view, figures } = await this.audits.copyOf(who, program, audit);
    return { ...view, figures };
  }

  @Get('audits/:id/export')
  @Header('Content-Security-Policy', `${PAGE_POLICY}; frame-ancestors 'self'`)
  @Endpoint({
    summary: 'The report as one page, or its figures as a file',
    roles: readers,
    of: Audit,
    reach: 'own_sites',
    answer: ['text/html', 'application/json', ...SHEET_TYPES],
  })
  async exportAudit(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Resource() audit: Audit,
    @Query() { format }: AuditExportQuery,
  ): Promise<StreamableFile> {
    const copy = await this.audits.copyOf(who, program, audit);
    const name = `audit-${audit.coverage.from}-to-${audit.coverage.to}`;
    if (format === 'csv' || format === 'xlsx') {
      const { columns, rows } = auditSheet(copy.figures);
      return this.downloads.sheet(name, { format }, columns, [...rows]);
    }
    const [text, type, use] =
      format === 'html'
        ? [copy.page(), 'text/html', 'inline']
        : [copy.json(), 'application/json', 'attachment'];
    const disposition = `${use}; filename="${name}.${format}"`;
    return new StreamableFile(Buffer.from(text), { type: `${type}; charset=utf-8`, disposition });
  }
}
