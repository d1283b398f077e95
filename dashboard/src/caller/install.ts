import { useSyncExternalStore } from 'react';

const OFFER = 'beforeinstallprompt';

interface InstallOffer extends Event {
  prompt(): Promise<unknown>;
}

let install: (() => void) | undefined;

// The browser makes its offer once, which may be before anyone has logged in.
addEventListener(OFFER, (event) => {
  install = () => {
    install = undefined;
    void (event as InstallOffer).prompt();
  };
});

function subscribe(onChange: () => void): () => void {
  const listening = new AbortController();
  for (const name of [OFFER, 'appinstalled', 'focus']) {
    addEventListener(name, onChange, { signal: listening.signal });
  }
  return () => listening.abort();
}

/** Opens the browser's own prompt, where it has offered to install the app. */
export function useInstall(): (() => void) | undefined {
  return useSyncExternalStore(subscribe, () => install);
}
