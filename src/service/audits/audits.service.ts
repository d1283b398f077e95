import { Injectable } from '@nestjs/common';
import { levelOf } from '../../files/cells/text.js';
import { coversSite } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import type { AcceptedJob } from '../jobs/jobs.dto.js';
import { checkModel } from '../models/model-store.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { PageQuery } from '../platform/http/pages.js';
import { conflict, forbidden, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { hasStarted, Trial } from '../trials/trial.entity.js';
import type { Audit, AuditDocument } from './audit.entity.js';
import { auditJob } from './audit.job.js';
import type { AuditOrder } from './audit.job.js';
import type { NewAudit } from './audits.dto.js';

/** Someone limited to some sites sees only the audits that cover no others. */
function visibleTo({ sites }: Actor): Sql {
  if (sites.length === 0) return sql`true`;
  return sql`site_keys <> '{}' AND site_keys <@ ${sites.map(levelOf)}::text[]`;
}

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

  list(actor: Actor, programId: string, query: PageQuery): Promise<Audit[]> {
    return rows(
      this.database.db,
      sql`SELECT * FROM audit
          WHERE program_id = ${programId} AND ${visibleTo(actor)} AND ${newestFirst(query)}`,
    );
  }

  async documentOf(actor: Actor, { id }: Audit): Promise<AuditDocument> {
    const document = await firstRow<AuditDocument>(
      this.database.db,
      sql`SELECT d.* FROM audit_document d JOIN audit a ON a.id = d.audit_id
          WHERE a.id = ${id} AND ${visibleTo(actor)}`,
    );
    if (!document) throw notFound('audit');
    return document;
  }
}
