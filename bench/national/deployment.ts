import { execFile, spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { builtFile } from '../../src/service/platform/built-file.js';
import { end, freePort, printed, startServers } from '../../test/service/support/servers.js';
import { Client } from './client.js';

/** Commits wait for the disk, as they would in service. */
const POSTGRES_FLAGS = ['-c', 'shared_buffers=1GB', '-c', 'max_wal_size=8GB'];

/** Real processes on loopback: PostgreSQL, Redis, the service and its workers. */
export interface Deployment {
  readonly admin: Client;
  /** Empty, and removed at the end. */
  readonly folder: string;
  readonly addWorker: () => Promise<void>;
  /** Runs commands in turn, and returns what they print. */
  readonly psql: (...commands: string[]) => Promise<string>;
}

/** Starts with one worker of one job thread. `nodeFlags` are for each process of Callplan's. */
export async function withDeployment<T>(
  work: (deployment: Deployment) => Promise<T>,
  nodeFlags: readonly string[] = [],
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'callplan-bench-'));
  const servers = await startServers(POSTGRES_FLAGS);
  const login = { email: 'admin@example.org', password: randomUUID() };
  const first = { CALLPLAN_ADMIN_EMAIL: login.email, CALLPLAN_ADMIN_PASSWORD: login.password };
  const settings = {
    CALLPLAN_JOB_THREADS: '1',
    CALLPLAN_LOG_LEVEL: 'info',
    CALLPLAN_BACKUP_HOURS: '0',
  };
  const env = { ...process.env, ...servers.variables, ...first, ...settings };
  const children: ChildProcess[] = [];

  const start = async (ready: RegExp, ...args: string[]): Promise<void> => {
    const child = spawn(process.execPath, [...nodeFlags, builtFile('src/main.js'), ...args], {
      env,
    });
    children.push(child);
    await printed(child, ready);
    // Nobody reads the rest of its log, and a full pipe would stall it.
    for (const stream of [child.stdout, child.stderr]) stream.removeAllListeners('data').resume();
  };
  const addWorker = (): Promise<void> => start(/worker started/, 'worker');
  const psql = async (...commands: string[]): Promise<string> => {
    const flags = ['-XAqt', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((text) => ['-c', text])];
    return (await promisify(execFile)('psql', [...flags, env.DATABASE_URL])).stdout;
  };

  try {
    const port = String(await freePort());
    await start(/Callplan is at/, 'serve', '--port', port);
    await addWorker();
    const admin = await Client.logIn(`http://127.0.0.1:${port}`, login);
    return await work({ admin, folder, addWorker, psql });
  } finally {
    await Promise.all(children.map((child) => end(child, 'SIGTERM')));
    await servers.stop();
    await rm(folder, { recursive: true });
  }
}
