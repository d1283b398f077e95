import { createReadStream, statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { Readable } from 'node:stream';
import { InputError } from '../engine/input-error.js';
import { explainFileError } from './file-errors.js';
import { formatBytes, LIMITS } from './limits.js';
import type { FormatSettings } from './settings.js';
import type { Grid } from './tables/grid.js';

/** Four times Node's own, as each read is a costly trip to another thread. */
const READ_BYTES = 262_144;

/** A file's bytes. Readers open it again to look ahead, as when a date could be read two ways. */
export interface ByteSource {
  /** What messages call it. */
  readonly name: string;
  readonly size?: number;
  open(): Readable;
}

/** Rows that another system sent as JSON. Each key is a column. */
export interface JsonSource {
  readonly name: string;
  readonly objects: readonly Readonly<Record<string, unknown>>[];
}

/** A table that was cut into cells earlier. */
export interface GridSource {
  readonly name: string;
  grid(settings: FormatSettings): Promise<Grid>;
}

export type Source = ByteSource | JsonSource | GridSource;

export function bufferSource(name: string, content: Uint8Array | string): ByteSource {
  const bytes = Buffer.from(content);
  return { name, size: bytes.length, open: () => Readable.from([bytes]) };
}

export function jsonSource(name: string, objects: JsonSource['objects']): JsonSource {
  return { name, objects };
}

/** A pipe can be read only once, so what it gave is kept for the next reader. */
function pipeSource(path: string): ByteSource {
  const chunks: Promise<IteratorResult<Buffer>>[] = [];
  const pipe = createReadStream(path)[Symbol.asyncIterator]();
  async function* replay(): AsyncGenerator {
    for (let position = 0, bytes = 0; ; position++) {
      const chunk = await (chunks[position] ??= pipe.next());
      if (chunk.done) return;
      if ((bytes += chunk.value.length) > LIMITS.pipedBytes) {
        throw new InputError(
          `${path} is a pipe, and gave over ${formatBytes(LIMITS.pipedBytes)}. Save it as a file, or gzip it.`,
        );
      }
      yield chunk.value;
    }
  }
  return { name: path, open: () => Readable.from(replay()) };
}

function inspect(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw explainFileError(error, path, 'read');
  }
}

export function fileSource(path: string): ByteSource {
  const stats = inspect(path);
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name a file in it.`);
  if (!stats.isFile()) return pipeSource(path);
  const open = (): Readable => createReadStream(path, { highWaterMark: READ_BYTES });
  return { name: path, size: stats.size, open };
}
