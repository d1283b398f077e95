import { createHash, randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { DAY_MS, later } from '../platform/clock.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { writeAhead } from '../platform/database/write-ahead.js';
import type { Plain } from '../platform/plain.js';
import { FileChunk, StoredFile } from './stored-file.entity.js';

/** Small enough that the embedded database answers callers between chunks. */
const CHUNK_BYTES = 256 * 1024;

type Content = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface Stored {
  readonly id: string;
  readonly size: number;
  readonly checksum: string;
}

async function* inChunks(content: Content): AsyncGenerator<Buffer> {
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of content) {
    parts.push(part);
    length += part.length;
    if (length < CHUNK_BYTES) continue;
    let rest = Buffer.concat(parts);
    for (; rest.length >= CHUNK_BYTES; rest = rest.subarray(CHUNK_BYTES)) {
      yield rest.subarray(0, CHUNK_BYTES);
    }
    parts = [rest];
    length = rest.length;
  }
  if (length > 0) yield Buffer.concat(parts);
}

async function writeChunks(
  id: string,
  content: Content,
  write: (chunk: Plain<FileChunk>) => Promise<unknown>,
): Promise<Stored> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const bytes of inChunks(content)) {
    await write({ fileId: id, position: size / CHUNK_BYTES, bytes });
    hash.update(bytes);
    size += bytes.length;
  }
  return { id, size, checksum: hash.digest('hex') };
}

/** Writes in many short transactions, so `db` must not be one. The file is swept away unless `keepFile` claims it. */
export async function storeFile(
  db: Db,
  { programId, purpose, now }: { programId: string; purpose: string; now: Date },
  content: Content,
): Promise<Stored> {
  const id = randomUUID();
  await db.insert(StoredFile, { id, programId, purpose, expiresAt: later(now, DAY_MS) });
  try {
    return await writeChunks(id, content, (chunk) =>
      writeAhead(db.dataSource, (tx) => tx.insert(FileChunk, chunk)),
    );
  } catch (error) {
    await deleteFile(db, id);
    throw error;
  }
}

/** The new file has another id and the same expiry. Whatever refers to the old one goes with it. */
export async function replaceFile(tx: Db, oldId: string, content: Content): Promise<Stored> {
  const { programId, purpose, expiresAt } = await tx.findOneByOrFail(StoredFile, { id: oldId });
  const id = randomUUID();
  await tx.insert(StoredFile, { id, programId, purpose, expiresAt });
  const stored = await writeChunks(id, content, (chunk) => tx.insert(FileChunk, chunk));
  await deleteFile(tx, oldId);
  return stored;
}

/** Returns whether the file was still there to keep. */
export async function keepFile(tx: Db, id: string, until: Date | null = null): Promise<boolean> {
  const { affected } = await tx.update(StoredFile, { id }, { expiresAt: until });
  return affected === 1;
}

export async function deleteFile(db: Db, id: string): Promise<void> {
  await db.delete(StoredFile, { id });
}

export async function deleteExpiredFiles(db: Db, now: Date): Promise<void> {
  await execute(db, sql`DELETE FROM stored_file WHERE expires_at < ${now}`);
}

export function readFile(db: Db, { id, size }: Pick<Stored, 'id' | 'size'>): Readable {
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let position = 0; position * CHUNK_BYTES < size; position++) {
      yield (await db.findOneByOrFail(FileChunk, { fileId: id, position })).bytes;
    }
  }
  return Readable.from(chunks(), { objectMode: false });
}
