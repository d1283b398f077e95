import type { IncomingMessage } from 'node:http';

/** The pattern and never the path, which may hold a beneficiary's id and has no end of values. */
export function routeOf(request: IncomingMessage): string {
  const path = (request as { route?: { path?: unknown } }).route?.path;
  return typeof path === 'string' ? path : 'other';
}
