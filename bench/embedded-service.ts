import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { builtFile } from '../src/service/platform/built-file.js';
import { Client } from './national/client.js';

const LOGIN = { email: 'admin@example.org', password: 'a made-up password' };

export interface Build {
  /** The command line's entry; this build's by default. */
  readonly main?: string;
  readonly variables?: Readonly<Record<string, string>>;
}

/** Runs `callplan serve` as its own process, on a new embedded database. */
export async function withEmbeddedService<T>(
  work: (admin: Client) => Promise<T>,
  { main = builtFile('src/main.js'), variables }: Build = {},
): Promise<T> {
  const dataDir = await mkdtemp(join(tmpdir(), 'callplan-bench-'));
  const command = [main, 'serve', '--port', '0', '--data-dir', dataDir];
  const env = {
    CALLPLAN_ADMIN_EMAIL: LOGIN.email,
    CALLPLAN_ADMIN_PASSWORD: LOGIN.password,
    CALLPLAN_BACKUP_HOURS: '0',
    ...variables,
  };
  const service = spawn(process.execPath, command, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(service, 'exit');
  try {
    const [line] = (await Promise.race([once(service.stdout, 'data'), exited])) as [unknown];
    const url = /http\S+/.exec(String(line))?.[0];
    if (!url) throw new Error('The service did not start.');
    return await work(await Client.logIn(url, LOGIN));
  } finally {
    service.kill();
    await exited;
    await rm(dataDir, { recursive: true, force: true });
  }
}
