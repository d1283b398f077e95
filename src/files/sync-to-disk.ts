import { closeSync, fsyncSync, openSync } from 'node:fs';

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function syncFile(path: string): void {
  sync(path, 'r+');
}

/** A file that was made or renamed can vanish in a power cut until its folder is synced too. */
export function syncFolder(path: string): void {
  // Windows cannot sync a folder, and journals the names in one by itself.
  if (process.platform === 'win32') return;
  try {
    sync(path, 'r');
  } catch (error) {
    // Nor can some network disks, or anyone who may write to a folder but not list it.
    if (!['EINVAL', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}
