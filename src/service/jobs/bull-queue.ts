import { randomUUID } from 'node:crypto';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import Bull from 'bull';
import { SECOND_MS } from '../platform/clock.js';
import { within } from '../platform/deadline.js';
import type { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { JobQueue } from './job-queue.js';
import type { Consumer, Offer } from './job-queue.js';
import { LANES } from './job.entity.js';
import type { Lane } from './job.entity.js';

const PING_MS = 2 * SECOND_MS;
const RECONNECT_MS = SECOND_MS;
/** Longer than the 5 seconds for which Bull asks Redis to hold an answer until there is a job. */
const SILENCE_MS = 7 * SECOND_MS;
const GOODBYE_MS = SECOND_MS;

type Client = Bull.Queue['client'];

/** An offer is named after its job, so that it needs nothing but its place in Bull's waiting list. */
const newOfferName = (id: string): string => `${id}@${randomUUID()}`;
const idIn = (offerName: string): string => offerName.split('@')[0];

/** Bull overlooks the scheme that asks for TLS, and Node sends no server name unless told to. */
function tlsFor(url: string): ConnectionOptions | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  return hostname.startsWith('[') || isIP(hostname) ? {} : { servername: hostname };
}

/** A client has no socket until it first tries to connect. */
const socketOf = (client: Client): Client['stream'] | undefined => client.stream;

export class BullQueue extends JobQueue {
  private readonly queues: Readonly<Record<Lane, Bull.Queue>>;
  private readonly offering: Repeater;
  private readonly listening: NodeJS.Timeout;
  /** How much each socket had read when it was last pinged. */
  private readonly heard = new WeakMap<Client['stream'], number>();
  private ready: readonly Offer[] = [];
  private pinging?: Promise<boolean>;
  private closing = false;
  private complainedAt = -Infinity;

  constructor(
    private readonly url: string,
    private readonly log: Log,
  ) {
    super();
    this.queues = { data: this.open('data'), compute: this.open('compute') };
    this.offering = new Repeater('offering jobs to Redis', log, () => this.addMissing());
    this.listening = setInterval(() => {
      this.dropSilent();
    }, SILENCE_MS);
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
    clearInterval(this.listening);
    // Bull waits for Redis to answer, and even opens a new connection to it while closing.
    const impatience = setInterval(() => {
      for (const client of this.clients) socketOf(client)?.destroy();
    }, GOODBYE_MS);
    // It need not wait for running jobs, since the runner does.
    await Promise.all(Object.values(this.queues).map((queue) => queue.close(true)));
    clearInterval(impatience);
  }

  private get clients(): Client[] {
    return Object.values(this.queues).flatMap(({ clients }) => clients);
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

  /** A connection that leaves a ping unanswered is closed, and its client makes another. */
  private dropSilent(): void {
    for (const client of this.clients) {
      const socket = socketOf(client);
      if (!socket || socket.destroyed) continue;
      if (this.heard.get(socket) === socket.bytesRead) {
        socket.destroy(new Error('Redis stopped answering.'));
        continue;
      }
      this.heard.set(socket, socket.bytesRead);
      if (client.status === 'ready') client.ping().catch(() => undefined);
    }
  }

  private open(lane: Lane): Bull.Queue {
    const redis = {
      tls: tlsFor(this.url),
      // If a connection closes during that greeting, ioredis takes it for ready and never closes.
      disableClientInfo: true,
      // Bull subscribes only for delayed jobs, and ioredis would crash if a new subscription were cut.
      autoResubscribe: false,
      retryStrategy: (): number | null => (this.closing ? null : RECONNECT_MS),
    };
    return new Bull(lane, this.url, { prefix: 'callplan', redis }).on('error', this.complain);
  }

  /** Each of several connections fails each second while Redis is down, and one line tells it all. */
  private readonly complain = (error: unknown): void => {
    if (this.closing || performance.now() - this.complainedAt < SILENCE_MS) return;
    this.complainedAt = performance.now();
    this.log.fault('Redis failed', error);
  };
}
