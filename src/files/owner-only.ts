/** Nearly everything that Callplan writes says something about people, so none of it is shared. */
export const OWNER_ONLY = { file: 0o600, folder: 0o700 } as const;

/** The same permissions for the owner, and none for anyone else. */
export function forOwnerOnly(mode: number): number {
  return mode & ~0o077;
}
