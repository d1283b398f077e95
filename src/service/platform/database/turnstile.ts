/** A request makes several queries in quick succession, and should not queue again for each. */
const QUIET_MS = 5;
/** The longest that a stream of requests can keep a job waiting. */
const PATIENCE_MS = 200;

export interface Client {
  /** A job's connection, which gives way to requests. */
  readonly background: boolean;
}

interface Turn {
  readonly client: Client;
  readonly since: number;
  /** Returns whether the client is left inside a transaction. */
  readonly run: () => Promise<boolean>;
}

/** Shares one database session among clients, a whole transaction at a time. */
export class Turnstile {
  private readonly waiting: Turn[] = [];
  private holder?: Client;
  private busy = false;
  private lastRequestAt = -Infinity;
  private timer?: NodeJS.Timeout;

  holds(client: Client): boolean {
    return this.holder === client;
  }

  enter(client: Client, run: Turn['run']): void {
    this.waiting.push({ client, run, since: performance.now() });
    void this.admit();
  }

  private choose(): Turn | undefined {
    if (this.holder) return this.waiting.find(({ client }) => client === this.holder);
    const now = performance.now();
    const oldest = this.waiting.at(0);
    if (oldest && now - oldest.since > PATIENCE_MS) return oldest;
    const request = this.waiting.find(({ client }) => !client.background);
    return request ?? (now - this.lastRequestAt >= QUIET_MS ? oldest : undefined);
  }

  private async admit(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    clearTimeout(this.timer);
    for (let turn = this.choose(); turn; turn = this.choose()) {
      this.waiting.splice(this.waiting.indexOf(turn), 1);
      this.holder = (await turn.run()) ? turn.client : undefined;
      if (!turn.client.background) this.lastRequestAt = performance.now();
    }
    this.busy = false;
    if (!this.holder && this.waiting.length > 0) {
      this.timer = setTimeout(() => void this.admit(), QUIET_MS);
    }
  }
}
