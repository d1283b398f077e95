import { openDB } from 'idb';
import type { DBSchema, IDBPDatabase } from 'idb';
import type { Entry, Me, NewOutcome, Schemas } from '../api/types';
import { DAY_MS } from '../i18n/format';

export const LIST_LIFE_DAYS = 7;

export interface SavedList {
  readonly callerId: string;
  readonly savedAt: number;
  readonly entries: readonly Entry[];
}

/** An outcome that the service has not yet taken. It outlives the list, so it holds no name or phone. */
export interface Unsent {
  readonly id: string;
  readonly caller: Pick<Me, 'id' | 'email'>;
  readonly beneficiaryId: string;
  readonly outcome: NewOutcome;
  /** Why the service refused it, if it did. It is then sent again only on request. */
  readonly refusal?: string;
}

interface Stores extends DBSchema {
  lists: { key: string; value: SavedList };
  outbox: { key: string; value: Unsent };
}

let opened: Promise<IDBPDatabase<Stores>> | undefined;

function database(): Promise<IDBPDatabase<Stores>> {
  // Phones hold unsent outcomes across upgrades: a later version must migrate this one.
  opened ??= openDB<Stores>('callplan', 1, {
    upgrade(db) {
      db.createObjectStore('lists', { keyPath: 'callerId' });
      db.createObjectStore('outbox', { keyPath: 'id' });
    },
    terminated() {
      opened = undefined;
    },
  });
  return opened;
}

/** Setting the clock back does not give a list a longer life. */
export function hasExpired({ savedAt }: SavedList, now: number): boolean {
  return now - savedAt >= LIST_LIFE_DAYS * DAY_MS || savedAt - now > DAY_MS;
}

export async function readList(callerId: string): Promise<SavedList | undefined> {
  const db = await database();
  const list = await db.get('lists', callerId);
  if (!list || !hasExpired(list, Date.now())) return list;
  await db.delete('lists', callerId);
  return undefined;
}

export async function saveList(list: SavedList): Promise<void> {
  await (await database()).put('lists', list);
}

export async function forgetListsExcept(callerId?: string): Promise<void> {
  const db = await database();
  const others = (await db.getAllKeys('lists')).filter((key) => key !== callerId);
  await Promise.all(others.map((key) => db.delete('lists', key)));
}

/** Every caller's, oldest first, since a phone may be shared. */
export async function readOutbox(): Promise<Unsent[]> {
  const outbox = await (await database()).getAll('outbox');
  return outbox.sort((a, b) => a.outcome.at.localeCompare(b.outcome.at));
}

export async function keepUnsent(unsent: Unsent): Promise<void> {
  const tx = (await database()).transaction('outbox', 'readwrite', { durability: 'strict' });
  await Promise.all([tx.store.put(unsent), tx.done]);
}

export async function discardUnsent(id: string): Promise<void> {
  await (await database()).delete('outbox', id);
}

/** In one step, so that a connection lost just then cannot put the person back among those to call. */
export async function markSent({ id, caller }: Unsent, outcome: Schemas['Outcome']): Promise<void> {
  const tx = (await database()).transaction(['lists', 'outbox'], 'readwrite');
  const list = await tx.objectStore('lists').get(caller.id);
  if (list) {
    const entries = list.entries.map((entry) =>
      entry.id === outcome.entryId ? { ...entry, outcome } : entry,
    );
    await tx.objectStore('lists').put({ ...list, entries });
  }
  await tx.objectStore('outbox').delete(id);
  await tx.done;
}

export async function clearPhone(): Promise<void> {
  const db = await database();
  await Promise.all([db.clear('lists'), db.clear('outbox')]);
}
