import { LANES } from './job.entity.js';
import type { Job, Lane } from './job.entity.js';

export type Offer = Pick<Job, 'id' | 'lane'>;
export type Consumer = (id: string) => Promise<void>;

/** Carries the ids of ready jobs to whoever runs them. It may lose or repeat an offer. */
export abstract class JobQueue {
  /** Takes everything that is ready, in order, and returns at once. */
  abstract offer(ready: readonly Offer[]): void;
  /** Starts running jobs in this process, up to `slots` at once in each lane. */
  abstract consume(slots: number, run: Consumer): void;
  /** Never hangs. */
  abstract answers(): Promise<boolean>;
  abstract close(): Promise<void>;
}

/** For a service that runs its own jobs. What finds no free slot is offered again later. */
export class LocalQueue extends JobQueue {
  private readonly running = new Map<Lane, Set<string>>(LANES.map((lane) => [lane, new Set()]));
  private consumer?: { readonly slots: number; readonly run: Consumer };

  offer(ready: readonly Offer[]): void {
    for (const { id, lane } of ready) {
      const running = this.running.get(lane);
      if (!this.consumer || !running || running.has(id) || running.size >= this.consumer.slots)
        continue;
      running.add(id);
      void this.consumer.run(id).finally(() => running.delete(id));
    }
  }

  consume(slots: number, run: Consumer): void {
    this.consumer = { slots, run };
  }

  answers(): Promise<boolean> {
    return Promise.resolve(true);
  }

  close(): Promise<void> {
    this.consumer = undefined;
    return Promise.resolve();
  }
}
