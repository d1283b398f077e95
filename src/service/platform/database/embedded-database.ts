import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../../engine/input-error.js';
import { OWNER_ONLY } from '../../../files/owner-only.js';
import { syncFolder } from '../../../files/sync-to-disk.js';
import { builtFile } from '../built-file.js';
import { lockDirectory, ownerOf } from './directory-lock.js';
import { closeToOthers, removeCrashLeftovers, syncEverything } from './embedded-files.js';
import type { Door, Knock } from './embedded-socket.js';
import { receiveVisitor, visitorsDoor } from './visitors.js';

/** The PostgreSQL inside the pinned PGlite. It cannot open the files of any other. */
const POSTGRES_VERSION = 19;

/**
 * By default V8 optimises much of PostgreSQL that runs only at start-up, which costs more than the
 * start itself. With a hundred times the budget, it optimises what stays busy.
 */
const OPTIMISE_LATER = '--wasm-tiering-budget=200000000';

export interface EmbeddedDatabase {
  readonly door: Door;
  close(): Promise<void>;
}

/** The database's files are there, and PGlite could not start from them. */
export class DamagedDatabase extends InputError {
  constructor(readonly directory: string) {
    super(
      `Cannot open the database in ${directory}. If the disk is full, free some space. ` +
        'If not, the database is damaged: restore a backup.',
    );
  }
}

export const databaseIn = (dataDir: string): string => join(dataDir, 'database');

async function startThread(directory: string): Promise<Worker> {
  setFlagsFromString(OPTIMISE_LATER);
  const file = builtFile('src/service/platform/database/embedded-thread.js');
  const thread = new Worker(file, { workerData: directory, execArgv: [] });
  await once(thread, 'message');
  // From here an error in the thread is left unhandled: nothing can be served without it.
  return thread.on('message', (cause: string) => {
    throw new Error(
      `The embedded database stopped: ${cause}. If the disk is full, free some space.`,
    );
  });
}

async function stopThread(thread: Worker): Promise<void> {
  thread.postMessage({ kind: 'close' } satisfies Knock);
  await once(thread, 'exit');
}

/** Made aside and then renamed, so that a first start that is cut short leaves nothing broken. */
async function create(directory: string): Promise<void> {
  const unfinished = `${directory}.new`;
  await rm(unfinished, { recursive: true, force: true });
  await mkdir(unfinished, { mode: OWNER_ONLY.folder });
  await stopThread(await startThread(unfinished));
  await syncEverything(unfinished);
  await rename(unfinished, directory);
  const dataDir = dirname(directory);
  for (const folder of [dataDir, dirname(dataDir)]) syncFolder(folder);
}

async function checkVersion(directory: string): Promise<void> {
  const version = await readFile(join(directory, 'PG_VERSION'), 'utf8').catch(() => '');
  // Without that file PGlite would start an empty database over whatever is left.
  if (!Number(version)) throw new DamagedDatabase(directory);
  if (Number(version) > POSTGRES_VERSION) {
    throw new InputError(
      `The data in ${directory} belong to a newer Callplan. Upgrade to open them.`,
    );
  }
}

async function openThread(directory: string): Promise<Worker> {
  if (!existsSync(directory)) await create(directory);
  await checkVersion(directory);
  await closeToOthers(directory);
  await removeCrashLeftovers(directory);
  return startThread(directory).catch(() => {
    throw new DamagedDatabase(directory);
  });
}

/** PGlite, in a thread of its own so that queries never hold up the event loop. */
export async function startEmbeddedDatabase(dataDir: string): Promise<EmbeddedDatabase> {
  let door: Worker | undefined;
  const unlock = await lockDirectory(dataDir, (socket) => {
    if (door) receiveVisitor(socket, door);
    else socket.destroy();
  });
  try {
    const thread = (door = await openThread(databaseIn(dataDir)));
    return { door, close: () => stopThread(thread).finally(unlock) };
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** A database that exists already, through the process that has it open if there is one. */
export async function visitEmbeddedDatabase(dataDir: string): Promise<EmbeddedDatabase> {
  if (!existsSync(databaseIn(dataDir))) {
    throw new InputError(
      `There is no Callplan database in ${dataDir}. Give the service's data directory, or set DATABASE_URL.`,
    );
  }
  const owner = await ownerOf(dataDir);
  if (owner === undefined) return startEmbeddedDatabase(dataDir);
  return { door: visitorsDoor(owner), close: () => Promise.resolve() };
}
