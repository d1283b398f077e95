import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../engine/input-error.js';
import { explainFileError } from '../file-errors.js';
import { formatBytes, LIMITS } from '../limits.js';
import type { ByteSource } from '../source.js';

/** Small enough that a block's rows are collected while they are young. */
const BLOCK_BYTES = 24_576;
/** Small files may be packed as tightly as they like. */
const FREELY_UNPACKED_BYTES = 32e6;
const GZIP = Buffer.of(0x1f, 0x8b);
const LINE_END = '\n'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);

export function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

function tooLarge(name: string): InputError {
  return new InputError(`${name} holds more than ${formatBytes(LIMITS.bytes)}. Split it.`);
}

/** Up to the last line end, or else space or comma, so that the block can be decoded by itself. */
function wholeWords(block: Buffer): Buffer {
  const end = block.lastIndexOf(LINE_END) + 1 || block.findLastIndex((byte) => byte < ZERO) + 1;
  return end > 0 ? block.subarray(0, end) : block;
}

/** The same bytes in the same blocks, however the source cut them. */
async function* blocksOf(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > LIMITS.bytes) throw tooLarge(name);
    let rest = chunk;
    while (held.length + rest.length >= BLOCK_BYTES) {
      // Only a block that lies across two chunks needs copying.
      const bytes = held.length === 0 ? rest : Buffer.concat([held, rest], BLOCK_BYTES);
      const block = wholeWords(bytes.subarray(0, BLOCK_BYTES));
      rest = rest.subarray(Math.max(0, block.length - held.length));
      held = held.subarray(block.length);
      yield block;
    }
    held = Buffer.concat([held, rest]);
  }
  if (held.length > 0) yield held;
}

async function* stored(source: ByteSource): AsyncGenerator<Buffer> {
  if ((source.size ?? 0) > LIMITS.bytes) throw tooLarge(source.name);
  try {
    for await (const chunk of source.open() as AsyncIterable<Uint8Array | string>) {
      yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
    }
  } catch (error) {
    throw explainFileError(error, source.name, 'read');
  }
}

async function* gunzipped(source: ByteSource): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: BLOCK_BYTES });
  // A failure destroys `gunzip`, and so comes out of the loop below.
  pipeline(Readable.from(stored(source)), gunzip, () => undefined);
  let total = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      total += chunk.length;
      if (total > Math.max(FREELY_UNPACKED_BYTES, LIMITS.packingRatio * gunzip.bytesWritten)) {
        throw new InputError(
          `${source.name} unpacks to over ${LIMITS.packingRatio} times its size, which no real table does. Check it, and give it unpacked.`,
        );
      }
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) {
      throw error;
    }
    throw new InputError(`${source.name} is damaged or cut short. Copy or pack it again.`);
  }
}

/** A source's content, unpacked if it is gzipped. */
export interface Content {
  readonly name: string;
  readonly gzipped: boolean;
  /** The first block. */
  readonly head: Buffer;
  blocks(): AsyncGenerator<Buffer>;
}

async function firstOf(blocks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const block of blocks) return block;
  return Buffer.alloc(0);
}

export async function openContent(source: ByteSource): Promise<Content> {
  const { name } = source;
  const start = await firstOf(blocksOf(stored(source), name));
  const gzipped = startsWith(start, GZIP);
  const blocks = (): AsyncGenerator<Buffer> =>
    blocksOf(gzipped ? gunzipped(source) : stored(source), name);
  return { name, gzipped, head: gzipped ? await firstOf(blocks()) : start, blocks };
}
