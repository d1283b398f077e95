import { isIP } from 'node:net';
import type { Request } from 'express';

/** Where a request comes from. */
export interface Client {
  /** As a trusted proxy gives it, and otherwise the peer's. */
  readonly address: string;
  /** The other end of the connection. */
  readonly peer: string;
}

export function clientOf({ ip = '', socket }: Request): Client {
  const peer = socket.remoteAddress ?? '';
  // The activity log keeps the address for good, so a header must not put other text there.
  return { address: isIP(ip) && !ip.includes('%') ? ip : peer, peer };
}
