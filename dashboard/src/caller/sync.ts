import { api, bodyOf, byId } from '../api/client';
import { ApiError, isLoggedOut, isRefusal, UNAUTHORIZED } from '../api/errors';
import { fetchMe } from '../api/me';
import { allPages } from '../api/pages';
import type { Entry, Me } from '../api/types';
import { forgetListsExcept, keepUnsent, markSent, readOutbox, saveList } from './phone-store';
import type { Unsent } from './phone-store';

/** A weak signal can leave a request hanging for minutes, with every later one behind it. */
const PATIENCE_MS = 30_000;

/** Outcomes that can still be undone. Closing the app ends the wait, as this is only in memory. */
export const heldBack = new Set<string>();

function inTime(): { signal: AbortSignal } {
  return { signal: AbortSignal.timeout(PATIENCE_MS) };
}

/** Another tab may have logged someone else in, and all tabs share the cookie. */
async function checkLoggedInAs(me: Me): Promise<void> {
  const { id } = await fetchMe(inTime());
  if (id !== me.id) throw new ApiError(UNAUTHORIZED, {});
}

/** The id makes it safe to send again after an answer was lost. */
async function send(unsent: Unsent): Promise<void> {
  try {
    const request = { ...byId(unsent.id), body: unsent.outcome, ...inTime() };
    await markSent(unsent, await bodyOf(api.PUT('/api/v1/outcomes/{id}', request)));
  } catch (error) {
    if (!isRefusal(error) || isLoggedOut(error)) throw error;
    await keepUnsent({ ...unsent, refusal: error.message });
  }
}

/** Someone withdrawn is dropped, unless by the outcome on this entry, which may need correcting. */
function belongsOnPhone({ withdrawn, withdrawnFor, outcome }: Entry): boolean {
  return !withdrawn || withdrawnFor === outcome?.result;
}

async function fetchEntries(): Promise<Entry[]> {
  try {
    return await allPages((query) =>
      api.GET('/api/v1/me/entries', { params: { query }, ...inTime() }),
    );
  } catch (error) {
    // The service has withheld the list, as after a restore, so the copy here cannot be trusted.
    if (isRefusal(error)) await forgetListsExcept();
    throw error;
  }
}

async function exchange(me: Me, stopped: AbortSignal): Promise<void> {
  stopped.throwIfAborted();
  await checkLoggedInAs(me);
  for (const unsent of await readOutbox()) {
    const ready = unsent.refusal === undefined && !heldBack.has(unsent.id);
    if (ready && unsent.caller.id === me.id) await send(unsent);
  }
  const entries = await fetchEntries();
  // A list that arrives after logging out must not be saved.
  stopped.throwIfAborted();
  await saveList({ callerId: me.id, savedAt: Date.now(), entries: entries.filter(belongsOnPhone) });
}

let latest: Promise<unknown> = Promise.resolve();

/** Sends what waits, then fetches the list. Runs take turns, so an older list never overwrites a newer. */
export function synchronise(me: Me, stopped: AbortSignal): Promise<void> {
  const run = latest.then(() => exchange(me, stopped));
  latest = Promise.allSettled([run]);
  return run;
}
