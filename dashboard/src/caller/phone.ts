import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { t } from 'i18next';
import { useEffect } from 'react';
import { v4 as uuid } from 'uuid';
import { queryClient } from '../api/query-client';
import type { Me, NewOutcome } from '../api/types';
import { STOPS, stopStandsText } from '../calls/results';
import type { Worked } from '../calls/results';
import { MINUTE_MS } from '../i18n/format';
import { closeToast, toast, warn } from '../ui/toasts';
import { asServiceMayHave } from './calls';
import { holdBack } from './held-back';
import { cancelUnsent, keepUnsent, readList, readOutbox } from './phone-store';
import type { SavedList } from './phone-store';
import { synchronise } from './sync';
import { canBeCancelled, isAbout } from './unsent';
import type { Unsent } from './unsent';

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

/** A stop is not sent while its correction is being chosen, so that the correction can cancel it. */
export function useHeldBack(id?: string): void {
  useEffect(() => {
    if (id === undefined) return undefined;
    // On a weak signal it may have left already, in a request that is still waiting for its answer.
    void rereadPhone();
    return holdBack(id, syncNow);
  }, [id]);
}

/** Undo is offered only for the latest outcome, so that it is plain what it undoes. */
let undoToast: string | undefined;

/** Only a coordinator can undo a stop, so a slip of the thumb gets a few seconds' grace. */
function offerUndo(id: string, message: string, release: () => void): void {
  const undo = async (): Promise<void> => {
    if (!(await cancelUnsent(id))) toast(t('outcome.tooLate'), { failed: true });
    await rereadPhone();
  };
  const action = { label: t('common.undo'), run: () => void undo() };
  const shown = toast(message, { timeout: 0, action });
  undoToast = shown;
  setTimeout(() => {
    closeToast(shown);
    release();
  }, UNDO_MS);
}

/** It takes the place of any stop of hers that has certainly not left the phone. */
export async function recordOutcome(me: Me, entry: Worked, outcome: NewOutcome): Promise<void> {
  const id = uuid();
  const { programId, beneficiaryId, period } = entry;
  const caller = { id: me.id, email: me.email };
  const release = STOPS.includes(outcome.result) && holdBack(id, syncNow);
  const earlier = await keepUnsent(
    { id, caller, programId, beneficiaryId, period, outcome, onlyHere: true },
    (other) => other.caller.id === me.id && isAbout(other, entry) && canBeCancelled(other),
  );
  await rereadPhone();
  if (undoToast) closeToast(undoToast);
  const message = t('outcome.saved', { result: t(`results.${outcome.result}`) });
  const warning = stopStandsText(asServiceMayHave(entry, earlier), outcome.result);
  if (release) offerUndo(id, message, release);
  else if (warning) warn(warning);
  else toast(message);
}

export async function resend(unsent: Unsent): Promise<void> {
  await keepUnsent({ ...unsent, refusal: undefined });
}
