import { createHash } from 'node:crypto';
import { pipeline, Readable } from 'node:stream';
import { constants, createGzip } from 'node:zlib';
import { writeAll } from '../../files/output.js';
import { VERSION } from '../platform/built-file.js';
import { encrypted } from './encryption.js';
import { CHECKSUM, FORMAT, FORMAT_VERSION } from './format.js';
import type { Header, Snapshot } from './format.js';

export interface WriteOptions {
  readonly now: Date;
  readonly signal?: AbortSignal;
  /** Without one the backup is not encrypted. */
  readonly passphrase?: string;
}

export interface Written {
  readonly rows: number;
  readonly size: number;
}

async function* sealed(header: Header, lines: AsyncIterable<string>): AsyncGenerator<Buffer> {
  const hash = createHash(CHECKSUM);
  const first = Buffer.from(`${JSON.stringify(header)}\n`);
  hash.update(first);
  yield first;
  const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 1024 * 1024 });
  // A failure anywhere in the pipeline is thrown to whoever reads its end.
  const compressed = pipeline(Readable.from(lines, { highWaterMark: 1 }), gzip, () => undefined);
  for await (const chunk of compressed as AsyncIterable<Buffer>) {
    hash.update(chunk);
    yield chunk;
  }
  yield Buffer.from(hash.digest('hex'));
}

/** The file appears whole or not at all. */
export async function writeBackup(
  path: string,
  snapshot: Snapshot,
  { now, signal, passphrase }: WriteOptions,
): Promise<Written> {
  const { migrations, sequences } = snapshot;
  const origin = { release: VERSION, takenAt: now.toISOString() };
  const header = { format: FORMAT, version: FORMAT_VERSION, ...origin, migrations, sequences };
  const written = { rows: 0, size: 0 };
  async function* lines(): AsyncGenerator<string> {
    for await (const batch of snapshot.batches()) {
      signal?.throwIfAborted();
      written.rows += batch.rows.length;
      yield `${JSON.stringify(batch)}\n`;
    }
  }
  async function* content(): AsyncGenerator<Uint8Array> {
    const plain = sealed(header, lines());
    for await (const chunk of passphrase === undefined ? plain : encrypted(plain, passphrase)) {
      written.size += chunk.length;
      yield chunk;
    }
  }
  await writeAll([{ path, content: content() }]);
  return written;
}
