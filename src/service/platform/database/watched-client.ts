import { randomUUID } from 'node:crypto';
import { Socket } from 'node:net';
import pg from 'pg';
import { SECOND_MS } from '../clock.js';
import type { Finding, ServerWatch } from './server-watch.js';

const LOG_IN_MS = 10 * SECOND_MS;
const GOODBYE_MS = SECOND_MS;
/** How long a statement may go with no byte moving before the server is asked about it. */
const QUIET_MS = 5 * SECOND_MS;

/** How often each finding must come before giving up. One `idle` may be an answer on its way. */
const MOST_FINDINGS = { idle: 2, unreachable: 2, transferring: 6, unknown: 60 };
/** A statement that was seen at work may have been hours at it, so it sits out a longer outage. */
const MOST_UNREACHABLE_AFTER_WORK = 8;

export type WatchedConfig = pg.ClientConfig & { readonly watch: ServerWatch };

/** A connection that fails when it goes silent, and lets a statement take as long as it needs. */
export class WatchedClient extends pg.Client {
  declare readonly processID: number;
  private readonly watch: ServerWatch;
  private readonly comment = `/* ${randomUUID()} */ `;
  private deadline?: NodeJS.Timeout;
  private isWaiting = false;
  /** What was found since the server was last heard from, which was at `bytesRead`. */
  private silence = { bytesRead: 0, findings: [] as Finding[] };

  constructor(config?: pg.ClientConfig) {
    super(config);
    this.watch = (config as WatchedConfig).watch;
    const { signal } = this.watch.abandon;
    signal.addEventListener('abort', this.giveUp);
    this.giveUpIn(signal.aborted ? 0 : LOG_IN_MS);
    this.on('connect', () => {
      clearTimeout(this.deadline);
      this.socket.setTimeout(QUIET_MS).on('timeout', () => void this.look());
    });
    this.on('drain', () => (this.isWaiting = false));
    this.on('end', () => {
      clearTimeout(this.deadline);
      signal.removeEventListener('abort', this.giveUp);
    });
  }

  override query(statement: unknown, ...rest: unknown[]): never {
    this.isWaiting = true;
    const config = typeof statement === 'string' ? { text: statement } : statement;
    const { text, ...options } = config as pg.QueryConfig;
    return super.query({ ...options, text: this.comment + text }, ...(rest as [])) as never;
  }

  /** The driver would wait for good for the server to close its side. */
  override end(...callback: unknown[]): never {
    if (!this.socket.destroyed) this.giveUpIn(GOODBYE_MS);
    return super.end(...(callback as [])) as never;
  }

  /** With TLS, the driver changes it while connecting. */
  private get socket(): Socket {
    const { stream } = this.connection;
    if (stream instanceof Socket) return stream;
    throw new Error('Only a connection over a socket can be watched.');
  }

  private async look(): Promise<void> {
    const { bytesRead } = this.socket;
    const isStillSilent = (): boolean => this.isWaiting && this.socket.bytesRead === bytesRead;
    if (!isStillSilent()) return;
    const finding = await this.watch.find(this.comment);
    if (!isStillSilent() || this.socket.destroyed) return;
    if (finding === 'working' || this.silence.bytesRead !== bytesRead) {
      this.silence = { bytesRead, findings: [] };
    }
    this.silence.findings.push(finding);
    if (!isHopeless(this.silence.findings)) return void this.socket.setTimeout(QUIET_MS);
    if (finding === 'idle' || finding === 'transferring')
      await this.watch.endBackend(this.comment, this.processID);
    this.giveUp();
  }

  private giveUpIn(milliseconds: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(this.giveUp, milliseconds);
  }

  private readonly giveUp = (): void => {
    const error = new Error('the database stopped answering');
    this.socket.destroy(Object.assign(error, { code: 'ETIMEDOUT' }));
  };
}

function isHopeless(findings: readonly Finding[]): boolean {
  const most = { ...MOST_FINDINGS };
  if (findings[0] === 'working') most.unreachable = MOST_UNREACHABLE_AFTER_WORK;
  return Object.entries(most).some(
    ([kind, limit]) => findings.filter((finding) => finding === kind).length >= limit,
  );
}
