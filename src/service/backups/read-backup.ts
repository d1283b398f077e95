import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../engine/input-error.js';
import { explainFileError } from '../../files/file-errors.js';
import { CHECKSUM, CHECKSUM_BYTES, FORMAT, FORMAT_VERSION } from './format.js';
import type { Batch, Header, Snapshot } from './format.js';

const NEWLINE = 0x0a;
const CHUNK_BYTES = 1024 * 1024;
const LONGEST_HEADER = CHUNK_BYTES;

export type Backup = Header & Snapshot;

function bytesOf(path: string, start: number, end: number): AsyncIterable<Buffer> {
  return createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_BYTES });
}

async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let parts: Buffer[] = [];
  for await (let chunk of chunks) {
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...parts, chunk.subarray(0, end)]).toString();
      parts = [];
      chunk = chunk.subarray(end + 1);
    }
    parts.push(chunk);
  }
}

function parseHeader(line: Buffer): Partial<Header> | null {
  try {
    return JSON.parse(line.toString()) as Partial<Header> | null;
  } catch {
    return null;
  }
}

async function checksumHolds(path: string, checksumAt: number): Promise<boolean> {
  if (checksumAt <= 0) return false;
  const hash = createHash(CHECKSUM);
  for await (const chunk of bytesOf(path, 0, checksumAt)) hash.update(chunk);
  const stated = await buffer(createReadStream(path, { start: checksumAt }));
  return stated.toString() === hash.digest('hex');
}

function newerRelease(path: string, { release }: Partial<Header>): InputError {
  return new InputError(
    `${path} was made by a newer Callplan (${release}). Upgrade to restore it.`,
  );
}

async function check(path: string, knownMigrations: readonly string[]): Promise<Backup> {
  const start = await buffer(bytesOf(path, 0, LONGEST_HEADER));
  const bodyAt = start.indexOf(NEWLINE) + 1;
  const stated = parseHeader(start.subarray(0, bodyAt));
  if (stated?.format !== FORMAT) {
    throw new InputError(`${path} is not a Callplan backup, or its start is damaged.`);
  }
  if (Number(stated.version) > FORMAT_VERSION) throw newerRelease(path, stated);
  const checksumAt = (await stat(path)).size - CHECKSUM_BYTES;
  if (!(await checksumHolds(path, checksumAt))) {
    throw new InputError(
      `${path} is damaged or cut short: its checksum is wrong. Use another copy.`,
    );
  }
  const header = stated as Header;
  if (header.migrations.some((name) => !knownMigrations.includes(name))) {
    throw newerRelease(path, header);
  }
  async function* batches(): AsyncGenerator<Batch> {
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    // A failure anywhere in the pipeline is thrown to whoever reads its end.
    const body = pipeline(bytesOf(path, bodyAt, checksumAt), gunzip, () => undefined);
    for await (const line of linesOf(body)) yield JSON.parse(line) as Batch;
  }
  return { ...header, batches };
}

/** Reads the whole file once, and refuses it unless every byte is as it was written. */
export function openBackup(path: string, knownMigrations: readonly string[]): Promise<Backup> {
  return check(path, knownMigrations).catch((error: unknown) => {
    throw explainFileError(error, path, 'read');
  });
}
