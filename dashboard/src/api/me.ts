import { api, bodyOf } from './client';
import { noteServiceTime } from './clock';
import type { Me } from './types';

/** Asks who is logged in, and checks this device's clock by the answer. */
export async function fetchMe(request?: { signal: AbortSignal }): Promise<Me> {
  const { now, ...me } = await bodyOf(api.GET('/api/v1/me', request));
  noteServiceTime(now);
  return me;
}
