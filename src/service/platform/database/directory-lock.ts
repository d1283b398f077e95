import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdir, open, realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../../engine/input-error.js';
import { OWNER_ONLY } from '../../../files/owner-only.js';

const LONGEST_SOCKET_PATH = 100;
/** Only these show that nobody listens. Any other failure may hide a busy owner, or another user. */
const NOBODY_THERE = ['ENOENT', 'ECONNREFUSED'];

type OnCall = (socket: Socket) => void;
type Unlock = () => Promise<void>;

function socketAddress(directory: string): string {
  const name = `callplan-${createHash('sha256').update(directory).digest('hex').slice(0, 24)}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  const inside = join(directory, 'lock');
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH ? inside : join(tmpdir(), name);
}

function inUse(directory: string): InputError {
  return new InputError(
    `Another Callplan is using ${directory}. Stop it, or give another --data-dir.`,
  );
}

async function isAnswered(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (NOBODY_THERE.includes(code)) return false;
    throw new InputError(
      `Cannot tell whether another Callplan is using the data directory: its socket ${address} ` +
        `gave ${code}. Stop any that is. If none is, delete that socket.`,
    );
  } finally {
    socket.destroy();
  }
}

/** Where the process that holds a directory answers, if one does. */
export async function ownerOf(directory: string): Promise<string | undefined> {
  const address = socketAddress(await realpath(directory));
  return (await isAnswered(address)) ? address : undefined;
}

/** Opens the socket by which commands reach the owner of a directory. */
async function answerCalls(directory: string, onCall: OnCall): Promise<Unlock> {
  // Release 0.1.0 holds no file lock, and is known only by its socket.
  if (await ownerOf(directory)) throw inUse(directory);
  const address = socketAddress(await realpath(directory));
  const isFile = process.platform !== 'win32';
  if (isFile) await rm(address, { force: true });
  const calls = new Set<Socket>();
  const server = createServer((socket) => {
    calls.add(socket.on('close', () => calls.delete(socket)));
    onCall(socket);
  });
  await once(server.listen(address).unref(), 'listening');
  if (isFile) await chmod(address, OWNER_ONLY.file);
  return async () => {
    for (const socket of calls) socket.destroy();
    await once(server.close(), 'close');
  };
}

async function takeLock(directory: string, onCall: OnCall): Promise<Unlock> {
  // It is native code, which a service on PostgreSQL should not have to load.
  const { tryLock } = await import('fs-native-extensions');
  await mkdir(directory, { recursive: true, mode: OWNER_ONLY.folder });
  const file = await open(join(directory, 'owner.lock'), 'a', OWNER_ONLY.file);
  try {
    if (!tryLock(file.fd)) throw inUse(directory);
    const hangUp = await answerCalls(directory, onCall);
    return () => hangUp().finally(() => file.close());
  } catch (error) {
    await file.close();
    throw error;
  }
}

/**
 * Two processes on one PGlite directory silently lose commits. The system's lock on a file is seen
 * from every container, whatever path it has there, and ends however its owner dies.
 */
export function lockDirectory(directory: string, onCall: OnCall): Promise<Unlock> {
  return takeLock(directory, onCall).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `Cannot keep data in ${directory} (${code}). Give another --data-dir, or set DATABASE_URL.`,
    );
  });
}
