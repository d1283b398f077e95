import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Redis } from 'ioredis';
import type { RedisOptions } from 'ioredis';
import { SECOND_MS } from '../platform/clock.js';

const RECONNECT_MS = SECOND_MS;
/** Longer than the 5 seconds for which Bull asks Redis to hold an answer until there is a job. */
export const SILENCE_MS = 7 * SECOND_MS;

type Socket = Redis['stream'];

/** A client has no socket until it first tries to connect. */
const socketOf = (client: Redis): Socket | undefined => client.stream;

/** Bull overlooks the scheme that asks for TLS, and Node sends no server name unless told to. */
function tlsFor(url: string): ConnectionOptions | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  return hostname.startsWith('[') || isIP(hostname) ? {} : { servername: hostname };
}

/** Bull connects again as a step of closing, and would then wait for Redis to answer. */
class ClosableClient extends Redis {
  private closed?: true;

  override connect(): Promise<void> {
    return this.closed ? Promise.reject(new Error('Connection is closed.')) : super.connect();
  }

  close(): void {
    this.closed = true;
    this.disconnect();
    socketOf(this)?.destroy();
  }
}

/** Makes Bull's connections, replaces those that go silent, and closes them without a goodbye. */
export class RedisConnections {
  private readonly clients: ClosableClient[] = [];
  /** How much each socket had read when it was last pinged. */
  private readonly heard = new WeakMap<Socket, number>();
  private readonly listening = setInterval(() => {
    this.dropSilent();
  }, SILENCE_MS);
  private closed = false;

  constructor(private readonly url: string) {}

  open(options: RedisOptions): Redis {
    const client = new ClosableClient({
      ...options,
      tls: tlsFor(this.url),
      // If a connection closes during a greeting, ioredis takes it for ready and never closes.
      disableClientInfo: true,
      // Bull subscribes only for delayed jobs, and ioredis would crash if a new subscription were cut.
      autoResubscribe: false,
      retryStrategy: (): number => RECONNECT_MS,
    });
    this.clients.push(client);
    // A queue that was still starting may ask for its last connection after the others have closed.
    if (this.closed) client.close();
    return client;
  }

  close(): void {
    this.closed = true;
    clearInterval(this.listening);
    for (const client of this.clients) client.close();
  }

  /** A connection that leaves a ping unanswered is closed, and its client makes another. */
  private dropSilent(): void {
    for (const client of this.clients) {
      const socket = socketOf(client);
      if (!socket || socket.destroyed) continue;
      if (this.heard.get(socket) === socket.bytesRead) {
        socket.destroy(new Error('Redis stopped answering.'));
        continue;
      }
      this.heard.set(socket, socket.bytesRead);
      if (client.status === 'ready') client.ping().catch(() => undefined);
    }
  }
}
