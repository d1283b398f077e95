import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Db } from '../platform/database/sql.js';
import { deleteFile } from '../storage/stored-files.js';
import type { Job } from './job.entity.js';
import { readInput, readOutput, storeInput, storeOutput } from './part-files.js';
import { finishPart, offerPart, partsOf, removePart, takeBackPart } from './part-table.js';
import type { TakenPart } from './part-table.js';

/** An offer costs a write of its input, so only a few wait at first, and more if they go fast. */
const FIRST_OFFERS = 6;
const POLL_MS = 50;

/** A computation from plain data to plain data, whose result never depends on who runs it. */
export interface PartKind<Input = unknown, Output = unknown> {
  readonly name: string;
  run(input: Input): Output | Promise<Output>;
}

interface Order {
  readonly kind: PartKind;
  readonly input: () => unknown;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/**
 * Shares a job's parts with whichever workers are free. The job's own thread works through them
 * too, and takes back any that nobody is doing, so it never waits for a free thread.
 */
export class Parts {
  private readonly waiting: Order[] = [];
  private readonly offered = new Map<string, Order>();
  private mostUntaken = FIRST_OFFERS;
  private working = false;

  constructor(
    private readonly job: Job,
    private readonly db: Db,
    /** False where no other thread could ever take a part. */
    readonly shared: boolean,
  ) {}

  /** `input` is called when it is needed, so that waiting parts take no memory. */
  run<Input, Output>(kind: PartKind<Input, Output>, input: () => Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ kind, input, resolve, reject });
      if (!this.working) void this.work();
    });
  }

  /** The first failure fails every part that is left. */
  private async work(): Promise<void> {
    this.working = true;
    let own: Order | undefined;
    try {
      // The caller's other parts arrive meanwhile.
      await setImmediate();
      while (this.waiting.length + this.offered.size > 0) {
        const untaken = await this.collect();
        own = this.waiting.shift() ?? (await this.takeBack());
        if (this.shared) await this.offerMore(untaken);
        if (own) own.resolve(await own.kind.run(own.input()));
        else if (this.offered.size > 0) await sleep(POLL_MS);
      }
    } catch (error) {
      for (const order of [own, ...this.waiting.splice(0), ...this.offered.values()]) {
        order?.reject(error);
      }
      this.offered.clear();
    }
    this.working = false;
  }

  /** Takes in what is finished, queues again what is lost, and counts the offers still untaken. */
  private async collect(): Promise<number> {
    if (this.offered.size === 0) return 0;
    const parts = await partsOf(this.db, this.job);
    for (const [id, order] of this.offered) {
      const part = parts.find((stored) => stored.id === id);
      if (part?.output === null) continue;
      if (part) {
        const output = await readOutput(this.db, part.output);
        await removePart(this.db, id);
        order.resolve(output);
      } else this.waiting.push(order);
      this.offered.delete(id);
    }
    const untaken = parts.filter(({ heldUntil }) => heldUntil === null).length;
    if (untaken === 0 && this.waiting.length > 0) this.mostUntaken *= 2;
    return untaken;
  }

  private async offerMore(untaken: number): Promise<void> {
    const { db, job } = this;
    for (const order of this.waiting.slice(0, Math.max(0, this.mostUntaken - untaken))) {
      const input = await storeInput(db, job, order.input());
      this.offered.set(await offerPart(db, job, order.kind.name, input), order);
      this.waiting.shift();
    }
  }

  private async takeBack(): Promise<Order | undefined> {
    if (this.offered.size === 0) return undefined;
    const id = await takeBackPart(this.db, this.job);
    if (id === undefined) return undefined;
    const order = this.offered.get(id);
    this.offered.delete(id);
    return order;
  }
}

/** A helper's side: does a part that it has taken, and leaves the result for the job. */
export async function doPart(db: Db, part: TakenPart, kind: PartKind): Promise<void> {
  const output = await storeOutput(db, part, await kind.run(await readInput(db, part.input)));
  if (!(await finishPart(db, part.id, output))) await deleteFile(db, output.id);
}
