import { connect } from 'node:net';
import type { Socket } from 'node:net';
import type { MessagePort } from 'node:worker_threads';
import { openThrough } from './embedded-socket.js';
import type { Door } from './embedded-socket.js';

const LENGTH_BYTES = 4;

/** Calls back with each message of a stream in which every one is preceded by its length. */
function onMessages(socket: Socket, take: (message: Buffer) => void): void {
  let length: number | undefined;
  socket.on('readable', () => {
    for (;;) {
      const bytes = socket.read(length ?? LENGTH_BYTES) as Buffer | null;
      if (bytes?.length !== (length ?? LENGTH_BYTES)) return;
      if (length !== undefined) take(bytes);
      length = length === undefined ? bytes.readUInt32BE() : undefined;
    }
  });
}

/** Joins a socket to a port, keeping each message whole. When either closes, so does the other. */
function relay(socket: Socket, port: MessagePort): void {
  onMessages(socket, (message) => {
    port.postMessage(new Uint8Array(message));
  });
  port.on('message', (message: Uint8Array) => {
    if (message.length === 0) return;
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32BE(message.length);
    socket.write(Buffer.concat([length, message]));
  });
  port.on('close', () => socket.destroy());
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    port.close();
  });
}

/** Lets another process query the embedded database. Like a job, it gives way to requests. */
export function receiveVisitor(socket: Socket, door: Door): void {
  const background = openThrough(door, 'door');
  relay(socket, openThrough(background, 'connection'));
  background.close();
}

/** The way into an embedded database that another process has open. */
export function visitorsDoor(lockAddress: string): Door {
  return {
    postMessage(knock) {
      if (knock.kind === 'connection') relay(connect(lockAddress), knock.port);
    },
  };
}
