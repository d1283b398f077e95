import { randomUUID } from 'node:crypto';
import supertest from 'supertest';
import { afterAll, beforeAll } from 'vitest';
import { Clock } from '../../../src/service/platform/clock.js';
import { Database } from '../../../src/service/platform/database/database.js';
import { startService, startWorker } from '../../../src/service/start.js';
import type { Running, Service } from '../../../src/service/start.js';
import { startStorage } from './backends.js';
import type { Backend, Storage } from './backends.js';
import { Client } from './client.js';
import { contractOf } from './contract.js';

export const ADMIN = { email: 'admin@example.org', password: 'a made-up password' };
/** A Wednesday, in the week of Monday 2 March. */
export const START = '2026-03-04T10:00:00Z';

/** Stands still until it is moved. */
export class TestClock extends Clock {
  private time = new Date(START);

  override now(): Date {
    return this.time;
  }

  set(time: string | number): void {
    this.time = new Date(time);
  }

  pass({ days = 0, hours = 0, minutes = 0 }): void {
    this.set(this.time.getTime() + ((days * 24 + hours) * 60 + minutes) * 60_000);
  }
}

/** The real service on a throwaway database. With servers, a worker runs its jobs through Bull. */
export class TestService {
  readonly clock = new TestClock();
  /** The lines that it has logged. */
  readonly log: string[] = [];
  readonly admin = new Client(this, ADMIN);
  readonly anyone = new Client(this);
  service!: Service;
  storage!: Storage;
  document;
  check;
  private worker?: Running;

  constructor(
    readonly backend: Backend,
    private readonly variables: Record<string, string> = {},
  ) {}

  get url(): string {
    return this.service.url;
  }

  get options() {
    const variables = {
      CALLPLAN_ADMIN_EMAIL: ADMIN.email,
      CALLPLAN_ADMIN_PASSWORD: ADMIN.password,
      CALLPLAN_SESSION_HOURS: '2160',
      // The first would come a real minute after the start, in the middle of whichever test was running.
      CALLPLAN_BACKUP_HOURS: '0',
      ...this.storage.variables,
      ...this.variables,
    };
    const logTo = { write: (line: string) => this.write(line) };
    const { dataDir } = this.storage;
    return { port: 0, host: '127.0.0.1', dataDir, variables, clock: this.clock, logTo };
  }

  now(): Date {
    return this.clock.now();
  }

  async open(): Promise<void> {
    this.storage = await startStorage(this.backend);
    await this.start();
    this.document = (await supertest(this.url).get('/api/v1/openapi.json').expect(200)).body;
    this.check = contractOf(this.document);
    if (!this.service.setupLink) await this.admin.logIn();
  }

  async close(): Promise<void> {
    await this.stop();
    await this.storage?.stop();
  }

  async start(): Promise<void> {
    this.service = await startService(this.options);
    if (this.backend === 'servers') this.worker = await startWorker(this.options);
  }

  async stop(): Promise<void> {
    await Promise.all([this.worker?.stop(), this.service?.stop()]);
  }

  query(text: string, parameters?: unknown[]) {
    return this.service.app.get(Database).source.query(text, parameters);
  }

  async program(settings: object = {}): Promise<string> {
    return (await this.admin.post('/programs', { name: 'Made up', budget: 5, ...settings })).id;
  }

  async user(role: string, programId: string, more: object = {}): Promise<Client> {
    const login = { email: `${role}-${randomUUID()}@example.org`, password: randomUUID() };
    const { id } = await this.admin.post('/users', {
      ...login,
      role,
      programIds: [programId],
      ...more,
    });
    return new Client(this, { id, ...login }).logIn();
  }

  /** Runs the schedules as the clock now stands, and waits for every job to end. */
  async tick(): Promise<void> {
    await this.service.chores.schedules.run();
    for (const { id } of await this.query('SELECT id FROM job WHERE ended_at IS NULL')) {
      await this.admin.ended({ jobId: id });
    }
  }

  private write(line: string): void {
    this.log.push(line);
    if (process.env.CALLPLAN_TEST_LOG && line.includes('"error"')) process.stderr.write(line);
  }
}

/** One service for all the tests of a suite. Each test makes its own program. */
export function useService(backend: Backend, variables?: Record<string, string>): TestService {
  const service = new TestService(backend, variables);
  beforeAll(() => service.open());
  afterAll(() => service.close());
  return service;
}
