import { execFileSync, spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export function findProgram(name: string): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const debian = versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin'));
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...debian, '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

const PROGRAMS = ['initdb', 'postgres', 'redis-server'];
export const missingOf = (more: string[]) =>
  [...PROGRAMS, ...more].filter((name) => !findProgram(name));

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Resolves with all that a process has printed, once that matches. */
export function printed(child: ChildProcess, pattern: RegExp): Promise<string> {
  let output = '';
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (chunk) => {
        output += chunk;
        if (pattern.test(output)) resolve(output);
      });
    }
    child.on('close', () => reject(new Error(`It ended before printing ${pattern}:\n${output}`)));
  });
}

export async function end(child: ChildProcess, signal: NodeJS.Signals): Promise<number | null> {
  if (child.exitCode === null && child.signalCode === null) {
    child.kill(signal);
    await once(child, 'exit');
  }
  return child.exitCode;
}

/** PostgreSQL and PgBouncer refuse to run as root. */
function unprivileged(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** The options that start a server, or make its files, in a new folder of its own. */
export function serverHome() {
  const owner = { ...unprivileged(), cwd: mkdtempSync(join(tmpdir(), 'callplan-servers-')) };
  if (owner.uid && owner.gid) chownSync(owner.cwd, owner.uid, owner.gid);
  return owner;
}

/** A throwaway PostgreSQL and Redis on loopback. By default, nothing waits for the disk. */
export async function startServers(flags = ['-F'], redisFlags: string[] = []) {
  const [initdb, postgres, redis] = PROGRAMS.map((name) => findProgram(name)!);
  const owner = serverHome();
  const folder = owner.cwd;
  const data = ['-D', join(folder, 'data')];
  const cluster = ['-U', 'callplan', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  execFileSync(initdb, [...data, ...cluster], owner);

  const running = new Map<'postgres' | 'redis', ChildProcess>();
  const ports = new Map<'postgres' | 'redis', string>();
  /** Again on the same port, if it has been stopped. Redis comes back empty. */
  async function start(name: 'postgres' | 'redis'): Promise<void> {
    const port = ports.get(name) ?? String(await freePort());
    const server =
      name === 'postgres'
        ? spawn(postgres, [...data, ...flags, '-h', '127.0.0.1', '-p', port, '-k', ''], owner)
        : spawn(redis, ['--bind', '127.0.0.1', '--port', port, '--save', '', ...redisFlags], owner);
    ports.set(name, port);
    running.set(name, server);
    await printed(server, /ready to accept connections/i);
  }
  const halt = (name: 'postgres' | 'redis', signal: NodeJS.Signals) =>
    end(running.get(name)!, signal);
  await start('postgres');
  await start('redis');

  return {
    variables: {
      DATABASE_URL: `postgres://callplan@127.0.0.1:${ports.get('postgres')}/postgres`,
      REDIS_URL: `redis://127.0.0.1:${ports.get('redis')}`,
    },
    start,
    halt,
    signal: (name: 'postgres' | 'redis', signal: NodeJS.Signals) => running.get(name)!.kill(signal),
    async stop() {
      await Promise.all([halt('postgres', 'SIGINT'), halt('redis', 'SIGKILL')]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
