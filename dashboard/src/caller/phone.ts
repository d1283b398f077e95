import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { t } from 'i18next';
import { useEffect } from 'react';
import { v4 as uuid } from 'uuid';
import { queryClient } from '../api/query-client';
import type { Entry, Me, NewOutcome } from '../api/types';
import { STOPS } from '../calls/results';
import { MINUTE_MS } from '../i18n/format';
import { closeToast, toast } from '../ui/toasts';
import { discardUnsent, keepUnsent, readList, readOutbox } from './phone-store';
import type { SavedList, Unsent } from './phone-store';
import { heldBack, synchronise } from './sync';

const PHONE_KEY = ['phone'];
const SYNC_KEY = ['sync'];
const SYNC_EVERY_MS = 5 * MINUTE_MS;
const RETRY_EVERY_MS = MINUTE_MS / 2;
const UNDO_MS = 8000;

export interface Phone {
  readonly list?: SavedList;
  readonly outbox: readonly Unsent[];
}

/** What the phone holds. The screen shows only this, so it is the same offline as on. */
export function usePhone(me: Me): UseQueryResult<Phone> {
  return useQuery({
    queryKey: [...PHONE_KEY, me.id],
    queryFn: async () => {
      // In this order, an outcome that is sent between the two reads is in both, and not in neither.
      const outbox = await readOutbox();
      return { outbox, list: await readList(me.id) };
    },
    staleTime: 0,
    refetchInterval: MINUTE_MS,
  });
}

function rereadPhone(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: PHONE_KEY });
}

function syncNow(): void {
  void queryClient.invalidateQueries({ queryKey: SYNC_KEY });
}

/** Runs on opening, on reconnecting, on coming back from a call, after each outcome, and at intervals. */
export function useSync(me: Me): UseQueryResult {
  return useQuery({
    queryKey: [...SYNC_KEY, me.id],
    queryFn: ({ signal }) =>
      synchronise(me, signal)
        .finally(rereadPhone)
        .then(() => null),
    // A query with no data is not restarted, and an outcome must not wait behind a slow first run.
    initialData: null,
    staleTime: 0,
    retry: false,
    refetchInterval: ({ state }) => (state.error ? RETRY_EVERY_MS : SYNC_EVERY_MS),
  });
}

/** Asks the browser not to clear the outbox when the phone runs short of space. */
export function useLastingStorage(): void {
  useEffect(() => {
    if ('storage' in navigator) void navigator.storage.persist();
  }, []);
}

/** Only a coordinator can undo a stop, so a slip of the thumb gets a few seconds' grace. */
function offerUndo(id: string, message: string): void {
  const undo = (): void => {
    if (heldBack.has(id)) void discardUnsent(id).then(rereadPhone);
  };
  const shown = toast(message, { timeout: 0, action: { label: t('common.undo'), run: undo } });
  const release = (): void => {
    closeToast(shown);
    if (heldBack.delete(id)) syncNow();
  };
  setTimeout(release, UNDO_MS);
  // A phone put away runs no timers, and an opt-out must not wait until it is next opened.
  document.addEventListener('visibilitychange', release, { once: true });
}

export async function recordOutcome(
  me: Me,
  { beneficiaryId }: Entry,
  outcome: NewOutcome,
): Promise<void> {
  const id = uuid();
  const isStop = STOPS.includes(outcome.result);
  if (isStop) heldBack.add(id);
  await keepUnsent({ id, caller: { id: me.id, email: me.email }, beneficiaryId, outcome });
  await rereadPhone();
  const message = t('outcome.saved', { result: t(`results.${outcome.result}`) });
  if (isStop) offerUndo(id, message);
  else toast(message);
}

export function resend(unsent: Unsent): Promise<void> {
  return keepUnsent({ ...unsent, refusal: undefined });
}
