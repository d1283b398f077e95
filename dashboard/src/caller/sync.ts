import { api, bodyOf, byId } from '../api/client';
import { ApiError, isLoggedOut, isRefusal, UNAUTHORIZED } from '../api/errors';
import { fetchMe } from '../api/me';
import { allPages } from '../api/pages';
import type { Entry, Me } from '../api/types';
import { stopOf } from '../calls/results';
import { heldBack, releaseAll } from './held-back';
import {
  forgetListsExcept,
  keepUnsent,
  markLeaving,
  markSent,
  readOutbox,
  saveList,
} from './phone-store';
import { isBy } from './unsent';
import type { Unsent } from './unsent';

/** A weak signal can leave a request hanging for minutes, with every later one behind it. */
const PATIENCE_MS = 30_000;
const LEAVING_PATIENCE_MS = 10_000;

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
  if (!(await markLeaving(unsent.id))) return;
  try {
    const request = { ...byId(unsent.id), body: unsent.outcome, ...inTime() };
    await markSent(unsent, await bodyOf(api.PUT('/api/v1/outcomes/{id}', request)));
  } catch (error) {
    if (!isRefusal(error) || isLoggedOut(error)) throw error;
    await keepUnsent({ ...unsent, refusal: error.message });
  }
}

/**
 * Someone withdrawn is dropped, unless by the outcome on this entry, which may need correcting, or
 * by a stop that her outcome does not show, of which the caller must be told.
 */
function belongsOnPhone(entry: Entry): boolean {
  const { withdrawn, withdrawnFor, outcome } = entry;
  if (!withdrawn) return true;
  return outcome !== null && (withdrawnFor === outcome.result || stopOf(entry) !== undefined);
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

async function sendOutbox(me: Me, stopped: AbortSignal): Promise<void> {
  stopped.throwIfAborted();
  await checkLoggedInAs(me);
  for (const unsent of (await readOutbox()).filter(isBy(me))) {
    // After logging out, the cookie may be the next caller's.
    stopped.throwIfAborted();
    if (unsent.refusal === undefined && !heldBack(unsent.id)) await send(unsent);
  }
}

let latest: Promise<unknown> = Promise.resolve();

/** Runs take turns, so an older list never overwrites a newer. */
function inTurn(work: () => Promise<void>): Promise<void> {
  const run = latest.then(work);
  latest = Promise.allSettled([run]);
  return run;
}

/** Sends what waits, then fetches the list. */
export function synchronise(me: Me, stopped: AbortSignal): Promise<void> {
  return inTurn(async () => {
    await sendOutbox(me, stopped);
    const entries = (await fetchEntries()).filter(belongsOnPhone);
    // A list that arrives after logging out must not be saved.
    stopped.throwIfAborted();
    await saveList({ callerId: me.id, savedAt: Date.now(), entries });
  });
}

/** Sends as much as a short wait allows. It never fails: what is left stays in the outbox. */
export async function sendBeforeLeaving(me: Me): Promise<void> {
  releaseAll();
  if (!(await readOutbox()).some(isBy(me))) return;
  const stopped = AbortSignal.timeout(LEAVING_PATIENCE_MS);
  await new Promise((resolve) => {
    stopped.addEventListener('abort', resolve);
    inTurn(() => sendOutbox(me, stopped)).then(resolve, resolve);
  });
}
