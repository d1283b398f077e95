import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { BackupsService } from '../backups/backups.service.js';
import { JobQueue } from '../jobs/job-queue.js';
import { Clock, CLOCK_SLACK_MS, later, SECOND_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { within } from '../platform/deadline.js';
import { Log } from '../platform/log.js';
import { RequestMetrics } from './request-metrics.js';
import { readStoredMetrics } from './stored-metrics.js';
import type { Reading } from './stored-metrics.js';

/** Half of what Prometheus allows a scrape. */
const PATIENCE_MS = 5 * SECOND_MS;

function register(registry: Registry, { name, help, samples }: Reading): void {
  const labelNames = Object.keys(samples.at(0) ?? {}).filter((key) => key !== 'value');
  const gauge = new Gauge({ name: `callplan_${name}`, help, labelNames, registers: [registry] });
  for (const { value, ...labels } of samples) gauge.set(labels, value);
}

const single = (name: string, help: string, value: number | undefined): Reading => ({
  name,
  help,
  samples: value === undefined ? [] : [{ value }],
});

@Injectable()
export class MetricsService {
  constructor(
    private readonly requests: RequestMetrics,
    private readonly backups: BackupsService,
    private readonly queue: JobQueue,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** In Prometheus's text format. It answers even when the database does not. */
  async report(): Promise<string> {
    const now = this.clock.now();
    const [stored, queueAnswers] = await Promise.all([this.stored(now), this.queue.answers()]);
    // What a wrong clock dated in the future must not pass for recent.
    const future = later(now, CLOCK_SLACK_MS);
    const backup = (await this.backups.list()).find(({ takenAt }) => takenAt < future);
    const backupAge = backup && (now.getTime() - backup.takenAt.getTime()) / SECOND_MS;
    const readings = [
      single(
        'database_up',
        '1 if the database answered this scrape.',
        Number(stored !== undefined),
      ),
      single('queue_up', '1 unless Redis is in use and not answering.', Number(queueAnswers)),
      single(
        'clock_in_doubt',
        "1 while schedules and deletions wait for this instance's clock to be trusted.",
        Number(this.clock.inDoubt),
      ),
      single(
        'last_backup_age_seconds',
        "Time since the newest backup in the service's folder.",
        backupAge,
      ),
      ...(stored ?? []),
    ];
    const registry = Registry.merge([this.requests.registry]);
    for (const reading of readings) if (reading.samples.length > 0) register(registry, reading);
    return registry.metrics();
  }

  private stored(now: Date): Promise<Reading[] | undefined> {
    const reading = readStoredMetrics(this.database.db, now).catch((error: unknown) => {
      this.log.fault('reading metrics failed', error);
      return undefined;
    });
    return within(PATIENCE_MS, reading, undefined);
  }
}
