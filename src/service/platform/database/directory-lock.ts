import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdir, realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import type { Server, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../../engine/input-error.js';

const LONGEST_SOCKET_PATH = 100;
const OWNER_ONLY = 0o700;

type OnCall = (socket: Socket) => void;

function nameFor(path: string): string {
  return `callplan-${createHash('sha256').update(path).digest('hex').slice(0, 24)}`;
}

function lockAddress(directory: string): string {
  const name = nameFor(directory);
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  const inside = join(directory, 'lock');
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH ? inside : join(tmpdir(), name);
}

async function isAnswered(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

async function listen(address: string, onCall: OnCall): Promise<Server | undefined> {
  const server = createServer(onCall).listen(address);
  try {
    await once(server, 'listening');
    return server.unref();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

async function listenInPlaceOfDead(address: string, onCall: OnCall): Promise<Server | undefined> {
  const server = await listen(address, onCall);
  if (server || (await isAnswered(address))) return server;
  await rm(address, { force: true });
  return listen(address, onCall);
}

/**
 * Two that start together could each delete the other's socket as a dead owner's. Linux has socket
 * names that leave no file behind, and one of those lets only the first try.
 */
async function alone<T>(address: string, work: () => Promise<T>): Promise<T | undefined> {
  if (process.platform !== 'linux') return work();
  const turn = await listen(`\0${nameFor(address)}`, (socket) => socket.destroy());
  return turn && work().finally(() => turn.close());
}

async function takeLock(directory: string, onCall: OnCall): Promise<Server | undefined> {
  await mkdir(directory, { recursive: true, mode: OWNER_ONLY });
  const address = lockAddress(await realpath(directory));
  const server = await alone(address, () => listenInPlaceOfDead(address, onCall));
  if (server && process.platform !== 'win32') await chmod(address, OWNER_ONLY);
  return server;
}

/** Where the process that holds a directory answers, if one does. */
export async function ownerOf(directory: string): Promise<string | undefined> {
  const address = lockAddress(await realpath(directory));
  return (await isAnswered(address)) ? address : undefined;
}

/**
 * Two processes on one PGlite directory silently lose commits. The lock is a listening socket,
 * because the system closes that however its owner dies, while a process id may be reused.
 */
export async function lockDirectory(
  directory: string,
  onCall: OnCall,
): Promise<() => Promise<void>> {
  const calls = new Set<Socket>();
  const answer: OnCall = (socket) => {
    calls.add(socket.on('close', () => calls.delete(socket)));
    onCall(socket);
  };
  const server = await takeLock(directory, answer).catch((error: unknown) => {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot keep data in ${directory} (${code}). Give another --data-dir.`);
  });
  if (!server) {
    throw new InputError(
      `Another Callplan is using ${directory}. Stop it, or give another --data-dir.`,
    );
  }
  return async () => {
    for (const socket of calls) socket.destroy();
    await once(server.close(), 'close');
  };
}
