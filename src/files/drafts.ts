import { createHash, randomBytes } from 'node:crypto';
import { lstat, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';

const MACHINE = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
/** Captures the writer's machine and process. Release 0.1.0 left hidden drafts that name neither. */
const DRAFT = /^(?:callplan-([\da-f]{8})-(\d+)-[\da-f]+\.partial|\.callplan-[\da-f-]+\.tmp)$/;
/** Another machine's processes cannot be asked, so a draft that stops growing is given up too. */
const ABANDONED_MS = 15 * 60_000;

/** Where a file is written until it is whole. It is not hidden, since it may outlive a kill. */
export function newDraftIn(folder: string): string {
  const unique = randomBytes(6).toString('hex');
  return join(folder, `callplan-${MACHINE}-${process.pid}-${unique}.partial`);
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process is there.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Deletes the drafts of writers that were killed. Returns whether any other is being written. */
export async function sweepDrafts(folder: string): Promise<boolean> {
  let writing = false;
  for (const name of await readdir(folder).catch(() => [])) {
    const draft = DRAFT.exec(name);
    const path = join(folder, name);
    const stats = draft && (await lstat(path).catch(() => null));
    if (!draft || !stats) continue;
    const [, machine, pid] = draft;
    const isStale = Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_MS;
    if (isStale || (machine === MACHINE && hasEnded(Number(pid)))) {
      // In a shared folder it may be another user's.
      await rm(path).catch(() => undefined);
    } else writing = true;
  }
  return writing;
}
