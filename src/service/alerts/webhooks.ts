import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock, SECOND_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import { Log } from '../platform/log.js';
import { Alert } from './alert.entity.js';

const TIMEOUT_MS = 5 * SECOND_MS;
/** Waits double from a minute, so the last attempt comes about 17 hours after the first. */
const MOST_ATTEMPTS = 11;
const AT_ONCE = 20;

type Delivery = Alert & { readonly webhookUrl: string; readonly webhookSecret: string };

async function post(delivery: Delivery): Promise<void> {
  const { id, programId, kind, urgent, message, raisedAt } = delivery;
  const body = JSON.stringify({ id, programId, kind, urgent, message, raisedAt });
  const signature = createHmac('sha256', delivery.webhookSecret).update(body).digest('hex');
  const response = await fetch(delivery.webhookUrl, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'Callplan-Signature': `sha256=${signature}` },
    body,
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`The webhook answered ${response.status}.`);
}

@Injectable()
export class Webhooks {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** The next attempt is booked first, which both claims an alert and survives a crash. */
  async deliverDue(): Promise<void> {
    const now = this.clock.now();
    const due = await rows<Delivery>(
      this.database.db,
      sql`UPDATE alert a
          SET delivery_attempts = delivery_attempts + 1,
              deliver_at = CASE WHEN delivery_attempts + 1 < ${MOST_ATTEMPTS}
                THEN ${now}::timestamptz + interval '1 minute' * 2 ^ delivery_attempts END
          FROM program p
          WHERE p.id = a.program_id AND a.id IN (
            SELECT due.id FROM alert due JOIN program ON program.id = due.program_id
            WHERE deliver_at <= ${now} AND webhook_url IS NOT NULL
            ORDER BY urgent DESC, due.serial LIMIT ${AT_ONCE} FOR UPDATE OF due SKIP LOCKED)
          RETURNING a.*, p.webhook_url, p.webhook_secret`,
    );
    await Promise.all(due.map((delivery) => this.deliver(delivery)));
  }

  private async deliver(delivery: Delivery): Promise<void> {
    try {
      await post(delivery);
    } catch (error) {
      this.log.fault('webhook failed', error, { alertId: delivery.id });
      return;
    }
    const delivered = { deliverAt: null, deliveredAt: this.clock.now() };
    await this.database.db.update(Alert, { id: delivery.id }, delivered);
  }
}
