import { Duplex } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';

/** What can be sent through a door to the embedded database's thread. */
export type Knock =
  { readonly kind: 'connection' | 'door'; readonly port: MessagePort } | { readonly kind: 'close' };

export interface Door {
  postMessage(knock: Knock, transfer: MessagePort[]): void;
}

export function openThrough(door: Door, kind: 'connection' | 'door'): MessagePort {
  const { port1, port2 } = new MessageChannel();
  door.postMessage({ kind, port: port2 }, [port2]);
  return port1;
}

/** Stands in for the TCP socket of the stock `pg` driver. */
export class EmbeddedSocket extends Duplex {
  private readonly port: MessagePort;

  constructor(door: Door) {
    super();
    this.port = openThrough(door, 'connection');
    this.port.on('message', (bytes: Uint8Array) => {
      this.push(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    });
    this.port.on('close', () => this.destroy());
  }

  connect(): void {
    process.nextTick(() => this.emit('connect'));
  }

  setNoDelay(): void {
    // There is no network to delay anything.
  }

  ref(): void {
    this.port.ref();
  }

  override _read(): void {
    // Answers are pushed as they arrive.
  }

  /** The driver corks the messages of one statement, so each statement travels whole. */
  override _writev(writes: { chunk: Buffer }[], done: () => void): void {
    const bytes = new Uint8Array(Buffer.concat(writes.map(({ chunk }) => chunk)));
    this.port.postMessage(bytes, [bytes.buffer]);
    done();
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.port.close();
    done(error);
  }
}
