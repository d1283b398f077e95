import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import supertest from 'supertest';
import type { Response } from 'supertest';

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

export interface Target {
  readonly url: string;
  check?(response: Response): void;
  now(): Date;
}

export async function until<T>(look: () => Promise<T | false | undefined> | T): Promise<T> {
  // Looking often at slow work would take the processor from it.
  for (let pause = 20; ; pause = Math.min(200, 1.15 * pause)) {
    const found = await look();
    if (found) return found;
    await sleep(pause);
  }
}

/** One user's side of the API. `send` gives the response; the rest insist on success. */
export class Client {
  token?: string;

  constructor(
    private readonly target: Target,
    readonly login?: { id?: string; email: string; password: string },
  ) {}

  get id(): string {
    return this.login!.id!;
  }

  async logIn(): Promise<this> {
    const { email, password } = this.login!;
    this.token = (await this.post('/sessions', { email, password })).token;
    return this;
  }

  send(method: Method, path: string, body?: object | string) {
    const request = supertest(this.target.url)[method](`/api/v1${path}`);
    if (this.token) request.auth(this.token, { type: 'bearer' });
    if (body !== undefined) request.send(body);
    return request.expect((response) => this.target.check?.(response));
  }

  get = (path: string) => this.succeed('get', path);
  post = (path: string, body?: object) => this.succeed('post', path, body);
  put = (path: string, body?: object) => this.succeed('put', path, body);
  patch = (path: string, body: object) => this.succeed('patch', path, body);
  delete = (path: string) => this.succeed('delete', path);

  /** The items of every page. */
  async all(path: string) {
    const first = `${path}${path.includes('?') ? '&' : '?'}limit=1000`;
    let page = await this.get(first);
    const items = page.items;
    while (page.nextCursor !== null) {
      page = await this.get(`${first}&cursor=${page.nextCursor}`);
      items.push(...page.items);
    }
    return items;
  }

  ended({ jobId }: { jobId: string }) {
    return until(async () => {
      const job = await this.get(`/jobs/${jobId}`);
      return job.endedAt !== null && job;
    });
  }

  async result(accepted: { jobId: string }) {
    const job = await this.ended(accepted);
    if (job.status !== 'succeeded') throw new Error(`The ${job.kind} ${job.status}: ${job.error}`);
    return job.result;
  }

  async run(path: string, body: object = {}) {
    return this.result(await this.post(path, body));
  }

  async upload(programId: string, kind: string, file: string | Buffer, query = '') {
    const path = `/programs/${programId}/imports?kind=${kind}${query}`;
    return (await this.send('post', path).type('text/csv').send(file).expect(202)).body;
  }

  async import(programId: string, kind: string, file: string | Buffer, query = '') {
    return this.result(await this.upload(programId, kind, file, query));
  }

  async makeList(programId: string, order: object = {}) {
    const { callListId } = await this.run(`/programs/${programId}/call-lists`, order);
    const entries = await this.all(`/call-lists/${callListId}/entries`);
    return { ...(await this.get(`/call-lists/${callListId}`)), entries };
  }

  report(entry: { id: string }, result: string, more: object = {}) {
    const at = this.target.now().toISOString();
    return this.put(`/outcomes/${randomUUID()}`, { entryId: entry.id, result, at, ...more });
  }

  private async succeed(method: Method, path: string, body?: object) {
    const response = await this.send(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${response.text}`);
    return response.body;
  }
}
