import { Body, Controller, Get, Post, Put, Query } from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { atSitesOf } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { newSecret } from '../access/secrets.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { PageOf, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { forbidden, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { Alert } from './alert.entity.js';
import { AlertQuery, AlertView, alertView, NewWebhookView, Webhook } from './alerts.dto.js';
import type { AlertRow } from './alerts.dto.js';

const URGENT_FIRST = sql`(a.serial + urgent::int * 10000000000)`;
const WITH_STATUS = {
  open: sql`closed_at IS NULL`,
  closed: sql`closed_at IS NOT NULL`,
  all: sql`true`,
};

/** An alert about a person is for the coordinators of that person's site. */
function visibleAlerts(who: Principal): Sql {
  const personal = who.role === 'analyst' ? sql`false` : atSitesOf(who, sql`b.site_key`);
  return sql`SELECT a.*, ${URGENT_FIRST} AS serial, b.id AS beneficiary_id,
               ARRAY(SELECT coalesce(name, email) FROM account WHERE id = ANY(a.caller_ids)
                     ORDER BY array_position(a.caller_ids, id)) AS callers
             FROM alert a ${withPerson(sql`a`)}
             WHERE (a.person IS NULL OR ${personal})`;
}

@Controller()
export class AlertsController {
  constructor(private readonly database: Database) {}

  @Get('programs/:id/alerts')
  @Endpoint({
    summary: 'Alerts, urgent ones first',
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'own_sites',
    answer: PageOf(AlertView),
  })
  async listAlerts(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: AlertQuery,
  ): Promise<Page<Plain<AlertView>>> {
    const found = await rows<AlertRow>(
      this.database.db,
      sql`${visibleAlerts(who)} AND a.program_id = ${program.id}
          AND ${WITH_STATUS[query.status]} AND ${newestFirst(query, URGENT_FIRST)}`,
    );
    return toPage(found, query, alertView);
  }

  @Post('alerts/:id/close')
  @Endpoint({
    summary: 'Close an alert',
    roles: ['coordinator', 'analyst'],
    of: Alert,
    reach: 'own_sites',
    answer: AlertView,
  })
  closeAlert(
    @Who() who: Principal,
    @Resource() { id, programId }: Alert,
  ): Promise<Plain<AlertView>> {
    return this.database.transaction(async (tx) => {
      const query = sql`${visibleAlerts(who)} AND a.id = ${id} FOR UPDATE OF a`;
      const alert = await firstRow<AlertRow>(tx, query);
      if (!alert) throw notFound('alert');
      if (alert.person === null && who.sites.length > 0) {
        throw forbidden(
          'This alert is for the whole program, and your access is limited to some sites.',
        );
      }
      if (alert.closedAt) return alertView(alert);
      const closed = { closedAt: who.now, closedBy: who.name };
      await tx.update(Alert, { id }, closed);
      await record(tx, who, 'alert.closed', { programId, subjectId: id });
      return alertView(Object.assign(alert, closed));
    });
  }

  @Get('programs/:id/webhook')
  @Endpoint({
    summary: 'Where alerts are sent',
    roles: [],
    of: Program,
    reach: 'all_sites',
    answer: Webhook,
  })
  getWebhook(@InProgram() program: Program): Plain<Webhook> {
    return { url: program.webhookUrl };
  }

  @Put('programs/:id/webhook')
  @Endpoint({
    summary: 'Set or remove the webhook',
    roles: [],
    of: Program,
    reach: 'all_sites',
    answer: NewWebhookView,
  })
  setWebhook(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Body() { url }: Webhook,
  ): Promise<Plain<NewWebhookView>> {
    const address = url === null ? undefined : new URL(url);
    if (address?.username || address?.password) {
      throw invalid('url', 'must not hold a user name or password');
    }
    return this.database.transaction(async (tx) => {
      const secret = url && newSecret();
      await tx.update(Program, { id }, { webhookUrl: url, webhookSecret: secret });
      await record(tx, who, 'webhook.set', { programId: id, details: { host: address?.host } });
      return { url, secret };
    });
  }
}
