import { chmod, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../../engine/input-error.js';
import { forOwnerOnly } from '../../../files/owner-only.js';
import { syncFile, syncFolder } from '../../../files/sync-to-disk.js';

async function everythingIn(directory: string): Promise<{ path: string; isFolder: boolean }[]> {
  const entries = await readdir(directory, { recursive: true, withFileTypes: true });
  const inside = entries.map((entry) => {
    return { path: join(entry.parentPath, entry.name), isFolder: entry.isDirectory() };
  });
  return [{ path: directory, isFolder: true }, ...inside];
}

/** For a new database, whose first files PGlite copies into place without PostgreSQL's care. */
export async function syncEverything(directory: string): Promise<void> {
  for (const { path, isFolder } of await everythingIn(directory)) {
    if (isFolder) syncFolder(path);
    else syncFile(path);
  }
}

/** A database that was copied, unpacked or made by release 0.1.0 may be open to other users. */
export async function closeToOthers(directory: string): Promise<void> {
  const close = async ({ path }: { path: string }): Promise<void> => {
    const { mode } = await stat(path);
    if (mode !== forOwnerOnly(mode)) await chmod(path, forOwnerOnly(mode));
  };
  try {
    await Promise.all((await everythingIn(directory)).map(close));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `Cannot close ${directory} to other users (${code}). Make the user who runs Callplan its owner.`,
    );
  }
}

/**
 * PostgreSQL will not start beside a process file that a power cut left empty, and in single-user
 * mode never deletes temporary files, which hold copies of rows. The directory must be locked.
 */
export async function removeCrashLeftovers(directory: string): Promise<void> {
  for (const name of ['postmaster.pid', join('base', 'pgsql_tmp')]) {
    await rm(join(directory, name), { recursive: true, force: true });
  }
}
