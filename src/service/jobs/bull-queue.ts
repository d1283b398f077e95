import Bull from 'bull';
import type { Log } from '../platform/log.js';
import { JobQueue } from './job-queue.js';
import type { Consumer, Offer } from './job-queue.js';
import type { Lane } from './job.entity.js';

type Queue = Bull.Queue<{ id: string }>;

export class BullQueue extends JobQueue {
  private readonly queues: Readonly<Record<Lane, Queue>>;

  constructor(
    private readonly url: string,
    private readonly log: Log,
  ) {
    super();
    this.queues = { data: this.open('data'), compute: this.open('compute') };
  }

  offer({ id, lane, heldUntil }: Offer): void {
    if (!this.isReady()) return;
    // Bull ignores an id that it already holds, so each attempt waits in the queue only once.
    const jobId = `${id}@${heldUntil.getTime()}`;
    this.queues[lane]
      .add({ id }, { jobId, removeOnComplete: true, removeOnFail: true })
      .catch(this.complain);
  }

  consume(slots: number, run: Consumer): void {
    for (const queue of Object.values(this.queues)) {
      queue.process(slots, ({ data }) => run(data.id)).catch(this.complain);
    }
  }

  isReady(): boolean {
    const statuses = Object.values(this.queues).map(({ client }) => client.status);
    return statuses.every((status) => status === 'ready');
  }

  async close(): Promise<void> {
    const queues = Object.values(this.queues);
    // A polite close would wait for Redis to come back.
    if (this.isReady()) await Promise.all(queues.map((queue) => queue.close()));
    else for (const client of queues.flatMap(({ clients }) => clients)) client.disconnect();
  }

  private open(lane: Lane): Queue {
    // Bull reads the URL itself, and overlooks the scheme that asks for TLS.
    const redis = this.url.startsWith('rediss:') ? { tls: {} } : {};
    return new Bull<{ id: string }>(lane, this.url, { prefix: 'callplan', redis }).on(
      'error',
      this.complain,
    );
  }

  private readonly complain = (error: unknown): void => {
    this.log.fault('Redis failed', error);
  };
}
