import { MutationCache, onlineManager, QueryCache, QueryClient } from '@tanstack/react-query';
import type { Query } from '@tanstack/react-query';
import { isLoggedOut, isRefusal } from './errors';

export const SESSION_KEY = ['session'];

const FRESH_MS = 15_000;

// It assumes that a page opens online, and would then miss the moment when the connection returns.
onlineManager.setOnline(navigator.onLine);

function recheckSession(error: Error): void {
  if (isLoggedOut(error)) void queryClient.invalidateQueries({ queryKey: SESSION_KEY });
}

/** Almost any change bears on several screens, so everything in view is fetched again. */
export function refreshAll(): Promise<void> {
  const predicate = ({ queryKey }: Query): boolean => queryKey[0] !== SESSION_KEY[0];
  return queryClient.invalidateQueries({ predicate });
}

export const queryClient = new QueryClient({
  queryCache: new QueryCache({ onError: recheckSession }),
  mutationCache: new MutationCache({ onError: recheckSession, onSuccess: () => void refreshAll() }),
  defaultOptions: {
    // By default a request made offline would wait in silence, where a user should be told.
    mutations: { networkMode: 'always' },
    queries: {
      networkMode: 'always',
      refetchOnReconnect: true,
      staleTime: FRESH_MS,
      retry: (failures, error) => failures < 1 && !isRefusal(error),
    },
  },
});
