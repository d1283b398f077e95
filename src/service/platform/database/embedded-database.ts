import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { lockDirectory } from './directory-lock.js';
import type { Door, Knock } from './embedded-socket.js';

export interface EmbeddedDatabase {
  readonly door: Door;
  close(): Promise<void>;
}

async function startThread(directory: string): Promise<Worker> {
  const file = builtFile('src/service/platform/database/embedded-thread.js');
  const thread = new Worker(file, { workerData: directory, execArgv: [] });
  await once(thread, 'message');
  // From here an error in the thread is left unhandled: nothing can be served without it.
  return thread;
}

async function stopThread(thread: Worker): Promise<void> {
  thread.postMessage({ kind: 'close' } satisfies Knock);
  await once(thread, 'exit');
}

/** Made aside and then renamed, so that a first start that is cut short leaves nothing broken. */
async function create(directory: string): Promise<void> {
  const unfinished = `${directory}.new`;
  await rm(unfinished, { recursive: true, force: true });
  await stopThread(await startThread(unfinished));
  await rename(unfinished, directory);
}

/** PGlite, in a thread of its own so that queries never hold up the event loop. */
export async function startEmbeddedDatabase(dataDir: string): Promise<EmbeddedDatabase> {
  const unlock = await lockDirectory(dataDir);
  try {
    const directory = join(dataDir, 'database');
    if (!existsSync(directory)) await create(directory);
    const thread = await startThread(directory);
    return { door: thread, close: () => stopThread(thread).finally(unlock) };
  } catch (error) {
    await unlock();
    throw error;
  }
}
