import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { MAIN } from '../../backup/support/commands.js';
import { withDatabase } from '../../backup/support/every-row.js';
import { startStorage } from '../../service/support/backends.js';
import type { Backend, Storage } from '../../service/support/backends.js';
import { Client, until } from '../../service/support/client.js';
import { THIS_WEEK } from '../../service/support/files.js';
import { end, printed } from '../../service/support/servers.js';
import { ADMIN } from '../../service/support/service.js';

/** These processes keep the real time, by which the made-up histories ended long ago. */
export const NAMED_WEEK = { period: THIS_WEEK };

export type Process = ChildProcess & { log: string };

export const isAlive = (child: ChildProcess) =>
  child.exitCode === null && child.signalCode === null;

/** `callplan serve`, and with Redis `callplan worker`, as processes that a test may harm. */
export class Installation {
  readonly admin = new Client(this, ADMIN);
  readonly processes: Process[] = [];
  storage;
  url!: string;
  service!: Process;
  /** The process that runs jobs. */
  runner!: Process;

  constructor(
    readonly backend: Backend,
    private readonly variables: Record<string, string> = {},
  ) {}

  private get hasWorker(): boolean {
    return 'REDIS_URL' in this.storage.variables;
  }

  now(): Date {
    return new Date();
  }

  async open(storage?: Storage): Promise<void> {
    this.storage = storage ?? (await startStorage(this.backend));
    await Promise.all([this.startService(), this.hasWorker && this.startWorker()]);
    await this.admin.logIn();
  }

  async close(): Promise<void> {
    await Promise.all(this.processes.map((child) => end(child, 'SIGKILL')));
    await this.storage?.stop();
  }

  async startService(): Promise<void> {
    this.service = this.spawn('serve', '--port', '0', '--data-dir', this.storage.dataDir);
    if (!this.hasWorker) this.runner = this.service;
    this.url = /is at (\S+)/.exec(await printed(this.service, /is at \S+\n/))![1];
  }

  async startWorker(): Promise<void> {
    this.runner = this.spawn('worker');
    await printed(this.runner, /worker started/);
  }

  /** Starts another in place of the process that ran jobs, once that is dead or frozen. */
  async replaceRunner(): Promise<void> {
    if (this.backend === 'embedded') return this.startService();
    await this.letLeasesLapse();
    await this.startWorker();
  }

  /** Saves waiting half a minute. */
  async letLeasesLapse(): Promise<void> {
    await this.query(
      `UPDATE job SET held_until = now() - interval '1 second' WHERE status = 'running'`,
    );
  }

  /** The embedded database is reached through the service, which must be running. */
  query(text: string, parameters?: unknown[]) {
    return withDatabase(this.storage, ({ db }) => db.query(text, parameters));
  }

  async databaseFolder(): Promise<string> {
    if (this.backend === 'embedded') return join(this.storage.dataDir, 'database');
    return (await this.query('SHOW data_directory'))[0].data_directory;
  }

  async program(settings: object = {}): Promise<string> {
    return (await this.admin.post('/programs', { name: 'Made up', budget: 5, ...settings })).id;
  }

  /** How often the activity log says that something was done in a program. */
  async times(action: string, programId: string): Promise<number> {
    return (await this.admin.all(`/activity?programId=${programId}&action=${action}`)).length;
  }

  spawn(...args: string[]): Process {
    const env = {
      CALLPLAN_ADMIN_EMAIL: ADMIN.email,
      CALLPLAN_ADMIN_PASSWORD: ADMIN.password,
      CALLPLAN_BACKUP_HOURS: '0',
      ...this.storage.variables,
      ...this.variables,
    };
    const child = Object.assign(spawn(process.execPath, [MAIN, ...args], { env }), { log: '' });
    child.stdout.resume();
    child.stderr.on('data', (chunk) => (child.log += chunk));
    this.processes.push(child);
    return child;
  }
}

/** One installation for a suite. After each test it must be up, with no job stuck. */
export function useInstallation(
  backend: Backend,
  variables?: Record<string, string>,
): Installation {
  const t = new Installation(backend, variables);
  beforeAll(() => t.open());
  afterAll(() => t.close());
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') {
      const faults = t.processes.flatMap(({ log }) =>
        log.split('\n').filter((line) => !line.includes('"info"')),
      );
      console.error(faults.slice(-30).join('\n'));
    }
    expect([t.service, t.runner].map(isAlive)).toEqual([true, true]);
    await until(async () => (await t.admin.all('/jobs')).every(({ endedAt }) => endedAt !== null));
  });
  return t;
}
