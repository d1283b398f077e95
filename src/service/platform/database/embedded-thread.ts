import { parentPort, workerData } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { startDurably } from './durable-pglite.js';
import type { Knock } from './embedded-socket.js';
import { Turnstile } from './turnstile.js';

/** The last byte of a ReadyForQuery message, outside a transaction. */
const IDLE = 'I'.charCodeAt(0);

/** How an error that PostgreSQL cannot recover from begins. No stored text can hold these bytes. */
const LAST_WORDS = ['PANIC', 'FATAL'].map((severity) =>
  Buffer.from(`S${severity}\0V${severity}\0`),
);

const database = await startDurably(workerData as string);
// ANALYZE holds the only session, so it takes a small sample.
await database.exec(`SET default_statistics_target = 10; SET TIME ZONE 'UTC'`);
const turnstile = new Turnstile();
let backgroundClients = 0;

/** PGlite overlooks PostgreSQL's death, and would spin for good on the next statement. */
function exitIfDead(bytes: Buffer): void {
  const at = Math.max(...LAST_WORDS.map((words) => bytes.indexOf(words)));
  if (at < 0) return;
  const fields = bytes.toString('utf8', at).split('\0');
  parentPort?.postMessage(fields.find((field) => field.startsWith('M'))?.slice(1));
  process.exit(1);
}

async function answer(message: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  await database.execProtocolRawStream(message, {
    onRawData: (bytes) => {
      const part = Buffer.from(bytes);
      exitIfDead(part);
      parts.push(part);
    },
  });
  return new Uint8Array(Buffer.concat(parts));
}

function serve(port: MessagePort, background: boolean): void {
  const client = { background };
  if (background) backgroundClients++;
  port.on('message', (message: Uint8Array) => {
    turnstile.enter(client, async () => {
      const bytes = await answer(message);
      const inTransaction = bytes.length > 0 ? bytes.at(-1) !== IDLE : turnstile.holds(client);
      port.postMessage(bytes, [bytes.buffer]);
      return inTransaction;
    });
  });
  port.on('close', () => {
    turnstile.enter(client, async () => {
      if (turnstile.holds(client)) await database.exec('ROLLBACK');
      // A backup that was killed leaves its cursors in the shared session, with a copy of every row.
      if (background && --backgroundClients === 0) await database.exec('CLOSE ALL');
      return false;
    });
  });
}

function close(): void {
  turnstile.enter({ background: false }, async () => {
    await database.close();
    process.exit(0);
  });
}

function attend(door: MessagePort, background: boolean): void {
  door.on('message', (knock: Knock) => {
    if (knock.kind === 'close') close();
    else if (knock.kind === 'door') attend(knock.port, true);
    else serve(knock.port, background);
  });
}

if (parentPort) {
  attend(parentPort, false);
  parentPort.postMessage('ready');
}
