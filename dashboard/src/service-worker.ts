import {
  cleanupOutdatedCaches,
  createHandlerBoundToURL,
  precacheAndRoute,
} from 'workbox-precaching';
import type { PrecacheEntry } from 'workbox-precaching';
import { NavigationRoute, registerRoute } from 'workbox-routing';

/** The build writes `offlineFiles` above this code. */
declare const self: { offlineFiles: PrecacheEntry[]; skipWaiting(): Promise<void> };

const NOT_PAGES = [/^\/(api|health|assets)\//];

// Only the app is cached here. People's details are in IndexedDB, and go on logging out.
precacheAndRoute(self.offlineFiles);
cleanupOutdatedCaches();
registerRoute(new NavigationRoute(createHandlerBoundToURL('index.html'), { denylist: NOT_PAGES }));
void self.skipWaiting();
