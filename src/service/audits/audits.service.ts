import { Injectable } from '@nestjs/common';
import type { Audit as Figures } from '../../engine/workflows/audit.js';
import { auditPage } from '../../files/audit/page.js';
import { levelOf } from '../../files/cells/text.js';
import { coversSite } from '../access/principal.js';
import type { Actor, Principal } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import type { AcceptedJob } from '../jobs/jobs.dto.js';
import { checkModel } from '../models/model-store.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { toPage } from '../platform/http/pages.js';
import type { Page, PageQuery } from '../platform/http/pages.js';
import { conflict, forbidden, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { hasStarted, Trial } from '../trials/trial.entity.js';
import type { Audit, AuditDocument } from './audit.entity.js';
import { auditJob } from './audit.job.js';
import type { AuditOrder } from './audit.job.js';
import { auditView } from './audits.dto.js';
import type { AuditView, NewAudit } from './audits.dto.js';
import { viewerCopy } from './viewer-copy.js';

/** An audit as one reader gets it. */
export interface AuditCopy {
  readonly view: Plain<AuditView>;
  readonly figures: Figures;
  json(): string;
  page(): string;
}

/** Someone limited to some sites sees only the audits that cover no others. */
function visibleTo({ sites }: Actor): Sql {
  if (sites.length === 0) return sql`true`;
  return sql`site_keys <> '{}' AND site_keys <@ ${sites.map(levelOf)}::text[]`;
}

/** Every other reader may see each person's features, and so gains nothing from a subtraction. */
const isViewer = ({ role }: Principal): boolean => role === 'viewer';

function orderOf(actor: Actor, program: Program, asked: NewAudit): AuditOrder {
  const {
    title = `${program.name}: audit of calls`,
    from,
    to,
    trialId,
    control,
    otherModelId,
  } = asked;
  const start = from === undefined ? from : readPeriod(program, from, 'from').period - 1;
  const end = to === undefined ? to : readPeriod(program, to, 'to').period;
  const sites = asked.sites?.length ? [...new Set(asked.sites)] : actor.sites;
  if ((start ?? -Infinity) >= (end ?? Infinity)) throw invalid('from', 'must not be after to');
  if (!sites.every((site) => coversSite(actor, site)))
    throw forbidden('Your access is limited to other sites.');
  if (trialId !== undefined && control !== undefined)
    throw invalid('control', 'cannot go with trialId, whose control is fixed');
  if (trialId !== undefined && from !== undefined)
    throw invalid('from', 'cannot go with trialId, whose start is fixed');
  if (otherModelId !== undefined && program.activeModelId === null) {
    throw invalid('otherModelId', 'needs an active model to be compared with');
  }
  return { title, start, end, sites, trialId, control, otherModelId };
}

async function checkTrial(tx: Db, programId: string, id: string | undefined): Promise<void> {
  if (id === undefined) return;
  const trial = await tx.findOneBy(Trial, { id, programId });
  if (!trial) throw notFound('trial in this program', 'trialId');
  if (!hasStarted(trial))
    throw conflict('trial_not_started', 'The trial has not started.', 'trialId');
  if (trial.lastPeriod < trial.firstPeriod)
    throw conflict('trial_not_started', 'The trial was ended before its first list.', 'trialId');
}

@Injectable()
export class AuditsService {
  constructor(private readonly database: Database) {}

  order(actor: Actor, program: Program, asked: NewAudit): Promise<Plain<AcceptedJob>> {
    const order = orderOf(actor, program, asked);
    return this.database.transaction(async (tx) => {
      await checkTrial(tx, program.id, order.trialId);
      await checkModel(tx, program.id, order.otherModelId ?? null, 'otherModelId');
      return enqueue(tx, actor, program.id, auditJob, order);
    });
  }

  async list(who: Principal, program: Program, query: PageQuery): Promise<Page<Plain<AuditView>>> {
    const found = await rows<Audit>(
      this.database.db,
      sql`SELECT * FROM audit
          WHERE program_id = ${program.id} AND ${visibleTo(who)} AND ${newestFirst(query)}`,
    );
    const { items, nextCursor } = toPage(found, query, (audit) => audit);
    const views: Plain<AuditView>[] = [];
    // The coverage and the verdict hold exact counts too.
    for (const audit of items)
      views.push(isViewer(who) ? (await this.copyOf(who, program, audit)).view : auditView(audit));
    return { items: views, nextCursor };
  }

  async copyOf(who: Principal, { secret }: Program, audit: Audit): Promise<AuditCopy> {
    const stored = await firstRow<AuditDocument>(
      this.database.db,
      sql`SELECT d.* FROM audit_document d JOIN audit a ON a.id = d.audit_id
          WHERE a.id = ${audit.id} AND ${visibleTo(who)}`,
    );
    if (!stored) throw notFound('audit');
    if (!isViewer(who)) {
      const figures = JSON.parse(stored.figures) as Figures;
      return {
        view: auditView(audit),
        figures,
        json: () => stored.figures,
        page: () => stored.page,
      };
    }
    const figures = viewerCopy(stored, secret);
    return {
      view: { ...auditView(audit), coverage: figures.coverage, verdict: figures.verdict },
      figures,
      json: () => `${JSON.stringify(figures, null, 2)}\n`,
      page: () => auditPage(figures, audit.title),
    };
  }
}
