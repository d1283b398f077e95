import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { databaseIn } from '../platform/database/embedded-database.js';
import { closeToOthers } from '../platform/database/embedded-files.js';

/** Captures the time, in milliseconds. */
const SET_ASIDE = /^database\.damaged-(\d+)$/;

/** Moves an embedded database that will not open out of the way. Returns its new place. */
export async function setAside(dataDir: string, now: Date): Promise<string> {
  const aside = `${databaseIn(dataDir)}.damaged-${now.getTime()}`;
  await rename(databaseIn(dataDir), aside);
  await closeToOthers(aside);
  return aside;
}

export async function deleteSetAside(dataDir: string, before: Date): Promise<void> {
  for (const name of await readdir(dataDir).catch(() => [])) {
    const time = Number(SET_ASIDE.exec(name)?.[1]);
    if (time < before.getTime()) await rm(join(dataDir, name), { recursive: true, force: true });
  }
}
