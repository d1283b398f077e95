import { useSyncExternalStore } from 'react';
import { MINUTE_MS } from '../i18n/format';

function subscribe(onTick: () => void): () => void {
  const timer = setInterval(onTick, MINUTE_MS / 2);
  // A sleeping phone runs no timers.
  document.addEventListener('visibilitychange', onTick);
  return () => {
    clearInterval(timer);
    document.removeEventListener('visibilitychange', onTick);
  };
}

/** The time, to the minute. The component is drawn again as it passes. */
export function useNow(): number {
  return useSyncExternalStore(subscribe, () => Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS);
}
