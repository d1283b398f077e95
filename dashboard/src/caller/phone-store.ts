import { openDB } from 'idb';
import type { DBSchema, IDBPDatabase, IDBPTransaction } from 'idb';
import type { Schemas } from '../api/types';
import type { Worked } from '../calls/results';
import { DAY_MS } from '../i18n/format';
import { afterOutcome } from './calls';
import type { Unsent } from './unsent';

export const LIST_LIFE_DAYS = 7;

export interface SavedList {
  readonly callerId: string;
  readonly savedAt: number;
  readonly entries: readonly Worked[];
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

function outboxToWrite(db: IDBPDatabase<Stores>): IDBPTransaction<Stores, ['outbox'], 'readwrite'> {
  return db.transaction('outbox', 'readwrite', { durability: 'strict' });
}

/** Keeps an outcome in place of those that it cancels, and gives the outbox as it then was. */
export async function keepUnsent(
  unsent: Unsent,
  cancels: (other: Unsent) => boolean = () => false,
): Promise<Unsent[]> {
  const tx = outboxToWrite(await database());
  const others = await tx.store.getAll();
  const cancelled = others.filter(cancels).map(({ id }) => tx.store.delete(id));
  await Promise.all([...cancelled, tx.store.put(unsent), tx.done]);
  return others.filter((other) => !cancels(other));
}

/** Says whether it is still to be sent. From now on it cannot be cancelled, in any tab. */
export async function markLeaving(id: string): Promise<boolean> {
  const tx = outboxToWrite(await database());
  const unsent = await tx.store.get(id);
  if (unsent) await tx.store.put({ ...unsent, onlyHere: false });
  await tx.done;
  return unsent !== undefined;
}

/** Says whether it was in time. */
export async function cancelUnsent(id: string): Promise<boolean> {
  const tx = outboxToWrite(await database());
  const inTime = (await tx.store.get(id))?.onlyHere === true;
  if (inTime) await tx.store.delete(id);
  await tx.done;
  return inTime;
}

export async function discardUnsent(id: string): Promise<void> {
  await (await database()).delete('outbox', id);
}

/** In one step, so that a connection lost just then cannot put the person back among those to call. */
export async function markSent(unsent: Unsent, outcome: Schemas['Outcome']): Promise<void> {
  const tx = (await database()).transaction(['lists', 'outbox'], 'readwrite');
  const list = await tx.objectStore('lists').get(unsent.caller.id);
  if (list) {
    const entries = list.entries.map((entry) => afterOutcome(entry, { ...unsent, outcome }));
    await tx.objectStore('lists').put({ ...list, entries });
  }
  await tx.objectStore('outbox').delete(unsent.id);
  await tx.done;
}
