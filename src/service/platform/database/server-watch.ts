import { setMaxListeners } from 'node:events';
import { askAside } from './ask-aside.js';
import type { NoAnswer } from './ask-aside.js';

/**
 * What the server is doing about a connection's statement. Waiting for a lock is `working`, and
 * waiting to receive the rest of the statement, or to send the rest of its answer, is `transferring`.
 */
export type Finding = 'working' | 'transferring' | 'idle' | 'unreachable' | 'unknown';

interface Backend {
  readonly query: string;
  readonly state: string;
  readonly waitsFor: string | null;
}

/** Any role may see, and end, its own backends. */
const OUR_BACKENDS = 'pg_stat_activity WHERE usename = current_user';

/**
 * Tells a busy connection from a silent one, by asking the server over another. A connection is
 * known by the comment that its statements start with, since a pooler hides which backend serves it.
 */
export class ServerWatch {
  /** Aborted to close every connection at once, and refuse new ones. */
  readonly abandon = new AbortController();
  /**
   * A pooler that is full looks just like one whose server is silent. Requests are better refused
   * in either case, but a job, a migration or a restore may be all that fills it.
   */
  servesRequests = false;
  private asking?: Promise<Backend[] | NoAnswer>;

  constructor(private readonly url: string) {
    setMaxListeners(0, this.abandon.signal);
  }

  async find(comment: string): Promise<Finding> {
    // Connections that wait together share one question, so that a busy server is not made busier.
    this.asking ??= askAside<Backend>(
      this.url,
      `SELECT query, state, wait_event_type AS "waitsFor" FROM ${OUR_BACKENDS}`,
    ).finally(() => (this.asking = undefined));
    const backends = await this.asking;
    if (backends === 'refused') return 'unknown';
    if (backends === 'queued') return this.servesRequests ? 'unreachable' : 'unknown';
    if (backends === 'unreachable') return backends;
    if (backends.some(({ state }) => state === 'disabled')) return 'unknown';
    const active = backends.filter(
      ({ query, state }) => state === 'active' && query.startsWith(comment),
    );
    if (active.length === 0) return 'idle';
    return active.some(({ waitsFor }) => waitsFor === 'Client') ? 'transferring' : 'working';
  }

  /** Frees the locks of a silent connection. A pooler's idle backend is no longer ours to end. */
  async endBackend(comment: string, pid: number): Promise<void> {
    await askAside(
      this.url,
      `SELECT pg_terminate_backend(pid) FROM ${OUR_BACKENDS}
       AND starts_with(query, $1) AND (state <> 'idle' OR pid = $2)`,
      [comment, pid],
    );
  }
}
