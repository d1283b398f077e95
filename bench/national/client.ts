import { openAsBlob } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** A job is asked about less often as it goes on, which overstates its time by at most this share. */
const POLL_SHARE = 0.02;
const LEAST_POLL_MS = 50;
const NO_CONTENT = 204;

export interface Login {
  readonly email: string;
  readonly password: string;
}

export interface Accepted {
  readonly jobId: string;
}

interface Job {
  readonly id: string;
  readonly status: string;
  readonly stage: string | null;
  readonly error: string | null;
  readonly endedAt: string | null;
  readonly result: Readonly<Record<string, string>>;
}

export interface Page<Item> {
  readonly items: Item[];
  readonly nextCursor: string | null;
}

/** One user's side of the API. Any answer but a success throws. */
export class Client {
  private constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  static async logIn(url: string, login: Login): Promise<Client> {
    const { token } = await new Client(url).send<{ token: string }>('POST', '/sessions', login);
    return new Client(url, token);
  }

  async send<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    const isFile = body instanceof Blob;
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      body: isFile ? body : JSON.stringify(body),
      headers: {
        ...(body && { 'Content-Type': isFile ? 'text/csv' : 'application/json' }),
        ...(this.token && { Authorization: `Bearer ${this.token}` }),
      },
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return (response.status === NO_CONTENT ? undefined : await response.json()) as Answer;
  }

  async all<Item>(path: string): Promise<Item[]> {
    let page = await this.send<Page<Item>>('GET', `${path}?limit=1000`);
    const { items } = page;
    while (page.nextCursor !== null) {
      page = await this.send('GET', `${path}?limit=1000&cursor=${page.nextCursor}`);
      items.push(...page.items);
    }
    return items;
  }

  /** The job, once it has ended or has passed a test. */
  async watch({ jobId }: Accepted, passes?: (job: Job) => boolean): Promise<Job> {
    const start = performance.now();
    for (;;) {
      const job = await this.send<Job>('GET', `/jobs/${jobId}`);
      if (job.status === 'failed') throw new Error(`A job failed. ${job.error}`);
      if (job.endedAt !== null || passes?.(job)) return job;
      await sleep(Math.max(LEAST_POLL_MS, POLL_SHARE * (performance.now() - start)));
    }
  }

  async run(path: string, body: object = {}): Promise<Job['result']> {
    return (await this.watch(await this.send('POST', path, body))).result;
  }

  async import(programId: string, kind: string, file: string): Promise<void> {
    await this.run(`/programs/${programId}/imports?kind=${kind}`, await openAsBlob(file));
  }

  /** Waits for the jobs that the service started by itself. */
  async settle(): Promise<void> {
    for (const { id } of await this.all<Job>('/jobs')) await this.watch({ jobId: id });
  }
}
