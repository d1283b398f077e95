import { randomUUID } from 'node:crypto';
import Bull from 'bull';
import { SECOND_MS } from '../platform/clock.js';
import { within } from '../platform/deadline.js';
import type { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { JobQueue } from './job-queue.js';
import type { Consumer, Offer } from './job-queue.js';
import { LANES } from './job.entity.js';
import type { Lane } from './job.entity.js';
import { RedisConnections, SILENCE_MS } from './redis-connections.js';

const PING_MS = 2 * SECOND_MS;

/** An offer is named after its job, so that it needs nothing but its place in Bull's waiting list. */
const newOfferName = (id: string): string => `${id}@${randomUUID()}`;
const idIn = (offerName: string): string => offerName.split('@')[0];

/**
 * Bull names a worker's connection for a listing that Callplan never reads. The name would be a
 * greeting on each new connection, and Bull leaves its failure unhandled, which ends the process.
 */
class UnnamedBull extends Bull {
  override setWorkerName(): Promise<void> {
    return Promise.resolve();
  }
}

export class BullQueue extends JobQueue {
  private readonly connections: RedisConnections;
  private readonly queues: Readonly<Record<Lane, Bull.Queue>>;
  private readonly offering: Repeater;
  private ready: readonly Offer[] = [];
  private pinging?: Promise<boolean>;
  private closing = false;
  private complainedAt = -Infinity;

  constructor(
    private readonly url: string,
    private readonly log: Log,
  ) {
    super();
    this.connections = new RedisConnections(url);
    this.queues = { data: this.open('data'), compute: this.open('compute') };
    this.offering = new Repeater('offering jobs to Redis', log, () => this.addMissing());
  }

  offer(ready: readonly Offer[]): void {
    this.ready = ready;
    if (this.isConnected()) void this.offering.run();
  }

  consume(slots: number, run: Consumer): void {
    for (const queue of Object.values(this.queues)) {
      queue.process(slots, ({ id }) => run(idIn(String(id)))).catch(this.complain);
    }
  }

  async answers(): Promise<boolean> {
    if (!this.isConnected()) return false;
    // Checks share a ping, so that they do not pile up while Redis is frozen.
    this.pinging ??= Promise.allSettled(
      Object.values(this.queues).map(({ client }) => client.ping()),
    )
      .then((pings) => pings.every(({ status }) => status === 'fulfilled'))
      .finally(() => (this.pinging = undefined));
    return within(PING_MS, this.pinging, false);
  }

  async close(): Promise<void> {
    this.closing = true;
    this.ready = [];
    // Redis may never answer, and an offer that is cut off is made again from the database.
    this.connections.close();
    // Bull need not wait for running jobs, since the runner does.
    await Promise.all(Object.values(this.queues).map((queue) => queue.close(true)));
  }

  private isConnected(): boolean {
    return Object.values(this.queues).every(({ client }) => client.status === 'ready');
  }

  /**
   * Goes by the waiting list itself. Bull's own check for a repeated id looks at another key, which
   * a Redis that is short of memory may keep after evicting the list.
   */
  private async addMissing(): Promise<void> {
    for (const lane of LANES) {
      const queue = this.queues[lane];
      if (!this.ready.some((offer) => offer.lane === lane)) continue;
      const waiting = new Set((await queue.client.lrange(queue.toKey('wait'), 0, -1)).map(idIn));
      for (const { id } of this.ready.filter((offer) => offer.lane === lane)) {
        if (waiting.has(id)) continue;
        const jobId = newOfferName(id);
        await queue.add({}, { jobId, removeOnComplete: true, removeOnFail: true });
      }
    }
  }

  private open(lane: Lane): Bull.Queue {
    return new UnnamedBull(lane, this.url, {
      prefix: 'callplan',
      // Bull insists that the connections on which it waits never give a command up.
      createClient: (type, options) =>
        this.connections.open(
          type === 'client' ? { ...options } : { ...options, maxRetriesPerRequest: null },
        ),
    }).on('error', this.complain);
  }

  /** Each of several connections fails each second while Redis is down, and one line tells it all. */
  private readonly complain = (error: unknown): void => {
    if (this.closing || performance.now() - this.complainedAt < SILENCE_MS) return;
    this.complainedAt = performance.now();
    this.log.fault('Redis failed', error);
  };
}
