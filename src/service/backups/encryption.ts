import { PassThrough, Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { Decrypter, Encrypter } from 'age-encryption';
import { builtFile } from '../platform/built-file.js';

/** Whoever has the file can guess without limit, so it must be longer than a password. */
export const SHORTEST_PASSPHRASE = 12;

/** How a file in age's format begins (https://age-encryption.org/v1). */
export const AGE_START = 'age-encryption.org/';

type Bytes = AsyncIterable<Uint8Array>;

export class WrongPassphrase extends Error {}

const webStream = (bytes: Bytes): ReadableStream<Uint8Array> =>
  Readable.toWeb(Readable.from(bytes, { objectMode: false }), {
    strategy: { highWaterMark: 1 },
  }) as ReadableStream<Uint8Array>;

export async function* encrypted(plain: Bytes, passphrase: string): Bytes {
  const encrypter = new Encrypter();
  encrypter.setPassphrase(passphrase);
  yield* await encrypter.encrypt(webStream(plain));
}

export async function* decrypted(sealed: Bytes, passphrase: string): Bytes {
  const decrypter = new Decrypter();
  decrypter.addPassphrase(passphrase);
  yield* await decrypter.decrypt(webStream(sealed)).catch((error: unknown) => {
    throw String(error).includes('no identity matched') ? new WrongPassphrase() : error;
  });
}

export interface FileToEncrypt {
  readonly path: string;
  readonly passphrase: string;
}

/** Making a key from a passphrase takes a second or so, for which no request should wait. */
export function encryptInThread(workerData: FileToEncrypt): Readable {
  const file = builtFile('src/service/backups/encryption-thread.js');
  const thread = new Worker(file, { workerData, stdout: true, execArgv: [] });
  const output = thread.stdout.pipe(new PassThrough());
  thread.on('error', (error) => output.destroy(error));
  return output.on('close', () => void thread.terminate());
}
