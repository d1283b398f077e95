import type { Result } from '../api/types';

const PREFIX = 'callplan.typed.';

export interface Typed {
  readonly result?: Result;
  readonly callLaterOn?: string;
  readonly note?: string;
  readonly urgent?: boolean;
  /** It had a note, which logging out removed. */
  readonly lostNote?: boolean;
}

/** Its id and time change only with what is typed, so saving it twice counts once. */
export interface Draft extends Typed {
  readonly id: string;
  readonly typedAt: number;
}

/** What one user has typed for one list, and not saved. Only a note can hold a name. */
export interface Unsaved {
  /** The day of the calls. */
  readonly day?: string;
  /** By the ids of their entries. */
  readonly drafts: Readonly<Record<string, Draft>>;
}

export function storageKey(userId: string, listId: string): string {
  return `${PREFIX}${userId}.${listId}`;
}

export function parseUnsaved(stored: string | null): Unsaved {
  return stored === null ? { drafts: {} } : (JSON.parse(stored) as Unsaved);
}

/** It starts from what is stored, and not from what is shown, since another tab may have typed too. */
export function changeUnsaved(key: string, change: (before: Unsaved) => Unsaved): void {
  const after = change(parseUnsaved(localStorage.getItem(key)));
  if (Object.keys(after.drafts).length === 0) localStorage.removeItem(key);
  else localStorage.setItem(key, JSON.stringify(after));
  // The browser tells only the other tabs.
  dispatchEvent(new StorageEvent('storage', { key }));
}

export function withEachDraft(
  { day, drafts }: Unsaved,
  change: (draft: Draft, entryId: string) => Draft | undefined,
): Unsaved {
  const kept = Object.entries(drafts).flatMap(([entryId, draft]) => {
    const after = change(draft, entryId);
    return after ? [[entryId, after] as const] : [];
  });
  return { day, drafts: Object.fromEntries(kept) };
}

/** The computer may be shared. The outcomes stay, and the paper still has the notes. */
export function forgetNotesExcept(userId?: string): void {
  const others = Object.keys(localStorage).filter(
    (key) => key.startsWith(PREFIX) && !(userId && key.startsWith(storageKey(userId, ''))),
  );
  for (const key of others) {
    changeUnsaved(key, (unsaved) =>
      withEachDraft(unsaved, (draft) =>
        draft.note ? { ...draft, note: undefined, lostNote: true } : draft,
      ),
    );
  }
}
