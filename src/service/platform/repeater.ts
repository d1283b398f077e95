import type { Log } from './log.js';

/** Repeats background work. Runs never overlap, and a failure only waits for the next run. */
export class Repeater {
  private timer?: NodeJS.Timeout;
  private last: Promise<void> = Promise.resolve();
  private waiting = false;
  private stopped = false;

  constructor(
    private readonly name: string,
    private readonly log: Log,
    private readonly work: () => Promise<void>,
  ) {}

  start(everyMs: number, { atOnce = true } = {}): void {
    this.timer = setInterval(() => void this.run(), everyMs);
    if (atOnce) void this.run();
  }

  /** Resolves once a run that began after this call has ended. */
  run(): Promise<void> {
    if (this.waiting) return this.last;
    this.waiting = true;
    this.last = this.last.then(async () => {
      this.waiting = false;
      try {
        if (!this.stopped) await this.work();
      } catch (error) {
        this.log.fault(`${this.name} failed`, error);
      }
    });
    return this.last;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await this.last;
  }
}
