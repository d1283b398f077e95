import { LANES } from './job.entity.js';
import type { Job, Lane } from './job.entity.js';

export type Offer = Pick<Job, 'id' | 'lane' | 'heldUntil'>;
export type Consumer = (id: string) => Promise<void>;

/** Carries the ids of ready jobs to whoever runs them. It may lose or repeat an offer. */
export abstract class JobQueue {
  abstract offer(job: Offer): void;
  /** Starts running jobs in this process, up to `slots` at once in each lane. */
  abstract consume(slots: number, run: Consumer): void;
  abstract isReady(): boolean;
  abstract close(): Promise<void>;
}

/** For a service that runs its own jobs. What finds no free slot is offered again later. */
export class LocalQueue extends JobQueue {
  private readonly running = new Map<Lane, Set<string>>(LANES.map((lane) => [lane, new Set()]));
  private consumer?: { readonly slots: number; readonly run: Consumer };

  offer({ id, lane }: Offer): void {
    const running = this.running.get(lane);
    if (!this.consumer || !running || running.has(id) || running.size >= this.consumer.slots)
      return;
    running.add(id);
    void this.consumer.run(id).finally(() => running.delete(id));
  }

  consume(slots: number, run: Consumer): void {
    this.consumer = { slots, run };
  }

  isReady(): boolean {
    return true;
  }

  close(): Promise<void> {
    this.consumer = undefined;
    return Promise.resolve();
  }
}
