import { useMemo, useState, useSyncExternalStore } from 'react';
import { v4 as uuid } from 'uuid';
import { trueNow } from '../api/clock';
import type { CallList, Entry } from '../api/types';
import { useMe } from '../desk/context';
import { changeUnsaved, parseUnsaved, storageKey, withEachDraft } from './paper-store';
import type { Draft, Typed } from './paper-store';

/** Outcomes typed but not saved. They are kept in the browser until the service has them. */
export interface Drafts {
  /** The day of the calls. It may be blank. */
  readonly day: string;
  of(entry: Entry): Draft | undefined;
  change(entry: Entry, change: Typed): void;
  setDay(day: string): void;
  /** Lets go of one that has been saved, unless it has been typed over since. */
  forget(draft: Draft): void;
}

function subscribe(onChange: () => void): () => void {
  addEventListener('storage', onChange);
  return () => removeEventListener('storage', onChange);
}

export function hasDrafts(userId: string, list: CallList): boolean {
  const { drafts } = parseUnsaved(localStorage.getItem(storageKey(userId, list.id)));
  return Object.keys(drafts).length > 0;
}

export function useDrafts(list: CallList, usualDay: string): Drafts {
  const key = storageKey(useMe().id, list.id);
  const stored = useSyncExternalStore(subscribe, () => localStorage.getItem(key));
  const [chosenDay, setChosenDay] = useState(usualDay);
  const { day = chosenDay, drafts } = useMemo(() => parseUnsaved(stored), [stored]);
  return {
    day,
    of: ({ id }) => drafts[id],
    change: ({ id: entryId, outcome }, change) =>
      changeUnsaved(key, (before) => {
        // A correction keeps the note and the flag, as it does on a phone.
        const start = { note: outcome?.note ?? undefined, urgent: outcome?.urgent };
        const draft = {
          ...start,
          ...before.drafts[entryId],
          ...change,
          id: uuid(),
          typedAt: trueNow(),
        };
        const after = { day, drafts: { ...before.drafts, [entryId]: draft } };
        return withEachDraft(after, (one) => (one.result ? one : undefined));
      }),
    setDay: (chosen) => {
      setChosenDay(chosen);
      changeUnsaved(key, (before) =>
        withEachDraft({ ...before, day: chosen }, (draft) => ({ ...draft, id: uuid() })),
      );
    },
    forget: ({ id }) => {
      // The next sheet is most likely of the same day.
      setChosenDay(day);
      changeUnsaved(key, (before) =>
        withEachDraft(before, (draft) => (draft.id === id ? undefined : draft)),
      );
    },
  };
}
