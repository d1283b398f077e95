import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { t } from 'i18next';
import { api } from '../api/client';
import { ApiError, isLoggedOut } from '../api/errors';
import { fetchMe } from '../api/me';
import { queryClient, SESSION_KEY } from '../api/query-client';
import type { Me } from '../api/types';
import { forgetListsExcept } from '../caller/phone-store';
import { sendBeforeLeaving } from '../caller/sync';
import { forgetNotesExcept } from '../lists/paper-store';
import { UserError } from '../ui/explain';

const CALLER_KEY = 'callplan.caller';
/** Only the service can clear its cookie, so logging out while offline leaves this behind. */
const LOGGED_OUT_KEY = 'callplan.loggedOut';
const LOG_OUT_PATIENCE_MS = 5000;
const TOO_MANY_REQUESTS = 429;

/** An expired session at a desk keeps its user, so that their page can wait for them. */
export type Session = { readonly me: Me; readonly expired: boolean } | null;

function rememberedSession(): Session | undefined {
  const saved = localStorage.getItem(CALLER_KEY);
  return saved === null ? undefined : { me: JSON.parse(saved) as Me, expired: false };
}

/** A list stays on the device only while its caller is logged in. Unsent outcomes always stay. */
async function remember(me: Me | null): Promise<void> {
  const hadCaller = localStorage.getItem(CALLER_KEY) !== null;
  if (hadCaller) await forgetListsExcept(me?.id);
  if (me) forgetNotesExcept(me.id);
  if (me?.role === 'caller') localStorage.setItem(CALLER_KEY, JSON.stringify(me));
  else localStorage.removeItem(CALLER_KEY);
}

async function finishLoggingOut(): Promise<void> {
  // A request that lingered might end the next user's session instead.
  const signal = AbortSignal.timeout(LOG_OUT_PATIENCE_MS);
  const ended = await api
    .DELETE('/api/v1/sessions/current', { signal })
    .then(() => true, isLoggedOut);
  if (ended) localStorage.removeItem(LOGGED_OUT_KEY);
}

async function whoIsLoggedIn(): Promise<Me | null> {
  try {
    return await fetchMe();
  } catch (error) {
    if (isLoggedOut(error)) return null;
    throw error;
  }
}

function forgetAnswers(): void {
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
}

async function readSession({ signal }: { signal: AbortSignal }): Promise<Session> {
  if (localStorage.getItem(LOGGED_OUT_KEY)) return finishLoggingOut().then(() => null);
  const before = queryClient.getQueryData<Session>(SESSION_KEY)?.me;
  const me = await whoIsLoggedIn();
  signal.throwIfAborted();
  await remember(me);
  if (me === null && before && before.role !== 'caller') return { me: before, expired: true };
  if (me?.id !== before?.id) forgetAnswers();
  return me && { me, expired: false };
}

/** A caller's app opens at once from what the phone remembers, however poor the connection. */
export function useSession(): UseQueryResult<Session> {
  return useQuery({
    queryKey: SESSION_KEY,
    queryFn: readSession,
    initialData: rememberedSession,
    initialDataUpdatedAt: 0,
    staleTime: 0,
  });
}

export async function logIn(email: string, password: string): Promise<void> {
  try {
    await api.POST('/api/v1/sessions', { body: { email, password, cookieOnly: true } });
  } catch (error) {
    if (isLoggedOut(error)) throw new UserError(t('login.wrong'));
    const throttled = error instanceof ApiError && error.status === TOO_MANY_REQUESTS;
    throw throttled ? new UserError(t('login.throttled')) : error;
  }
  localStorage.removeItem(LOGGED_OUT_KEY);
  await queryClient.invalidateQueries({ queryKey: SESSION_KEY }, { throwOnError: true });
}

/**
 * It works offline too: the session then ends at the service on the next connection. Outcomes that
 * the service does not have stay on the device, for whoever recorded them.
 */
export async function logOut(me: Me): Promise<void> {
  const isCaller = me.role === 'caller';
  if (isCaller) await sendBeforeLeaving(me);
  localStorage.setItem(LOGGED_OUT_KEY, 'true');
  localStorage.removeItem(CALLER_KEY);
  await queryClient.cancelQueries();
  if (isCaller) await forgetListsExcept();
  forgetNotesExcept();
  history.replaceState(null, '', '/');
  queryClient.setQueryData(SESSION_KEY, null);
  forgetAnswers();
  await finishLoggingOut();
}
