import { fchmodSync, fstatSync } from 'node:fs';

/** Nearly everything that Callplan writes says something about people, so none of it is shared. */
export const OWNER_ONLY = { file: 0o600, folder: 0o700 } as const;

/** The same permissions for the owner, and none for anyone else. */
export function forOwnerOnly(mode: number): number {
  return mode & ~0o077;
}

/** For an output that a shell opened, as in `> list.csv`. Another user's file is theirs to share. */
export function closeToOthersIfFile(descriptor: number): void {
  const stats = fstatSync(descriptor);
  if (stats.isFile() && stats.uid === process.geteuid?.()) {
    fchmodSync(descriptor, forOwnerOnly(stats.mode));
  }
}
