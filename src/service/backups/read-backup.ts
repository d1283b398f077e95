import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../engine/input-error.js';
import { explainFileError } from '../../files/file-errors.js';
import { AGE_START, decrypted, WrongPassphrase } from './encryption.js';
import { CHECKSUM, CHECKSUM_BYTES, FORMAT, FORMAT_VERSION } from './format.js';
import type { Batch, Header, Snapshot } from './format.js';
import { readBatches } from './read-batches.js';

const CHUNK_BYTES = 1024 * 1024;

export type Backup = Header & Snapshot & { readonly programIds: readonly string[] };

/** Called only if the backup is encrypted. */
export type AskPassphrase = () => Promise<string>;

interface BackupFile {
  readonly path: string;
  readonly passphrase?: string;
}

function newerRelease(path: string, { release }: Partial<Header>): InputError {
  return new InputError(
    `${path} was made by a newer Callplan (${release}). Upgrade to restore it.`,
  );
}

function parseHeader(line: Buffer): Partial<Header> | null {
  try {
    return JSON.parse(line.toString()) as Partial<Header> | null;
  } catch {
    return null;
  }
}

function headerIn(path: string, line: Buffer): Header {
  const stated = parseHeader(line);
  if (stated?.format !== FORMAT) {
    throw new InputError(`${path} is not a Callplan backup, or its start is damaged.`);
  }
  if (Number(stated.version) > FORMAT_VERSION) throw newerRelease(path, stated);
  return stated as Header;
}

/** The bytes between the header and the checksum. It fails at the end if any has changed. */
async function* bodyOf(
  { path, passphrase }: BackupFile,
  onHeader: (header: Header) => void,
): AsyncGenerator<Buffer> {
  const stored = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const chunks = passphrase === undefined ? stored : decrypted(stored, passphrase);
  const hash = createHash(CHECKSUM);
  /** The last bytes so far, which may be the checksum. */
  let last: Buffer | undefined;
  for await (const chunk of chunks as AsyncIterable<Uint8Array>) {
    let bytes = Buffer.concat(last ? [last, chunk] : [chunk]);
    if (!last) {
      const line = bytes.subarray(0, bytes.indexOf('\n') + 1);
      onHeader(headerIn(path, line));
      hash.update(line);
      bytes = bytes.subarray(line.length);
    }
    last = bytes.subarray(-CHECKSUM_BYTES);
    const body = bytes.subarray(0, bytes.length - last.length);
    hash.update(body);
    yield body;
  }
  if (last?.toString() !== hash.digest('hex')) throw new Error('The checksum is wrong.');
}

function explain(error: unknown, path: string): unknown {
  if (error instanceof InputError) return error;
  if (error instanceof WrongPassphrase) {
    return new InputError(`That passphrase does not open ${path}. Check it, and try again.`);
  }
  if (error instanceof Error && 'syscall' in error) return explainFileError(error, path, 'read');
  return new InputError(`${path} is damaged or cut short. Use another copy.`);
}

async function* batchesOf(
  file: BackupFile,
  onHeader: (header: Header) => void = () => undefined,
): AsyncGenerator<Batch> {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  const reading = pipeline(bodyOf(file, onHeader), gunzip);
  // A failure is thrown below, to whoever reads the batches.
  reading.catch(() => undefined);
  try {
    yield* readBatches(gunzip.iterator({ destroyOnReturn: false }));
    await reading;
  } catch (error) {
    throw explain(error, file.path);
  } finally {
    gunzip.destroy();
  }
}

async function passphraseFor(path: string, ask?: AskPassphrase): Promise<string | undefined> {
  const start = await buffer(createReadStream(path, { end: AGE_START.length - 1 })).catch(
    (error: unknown) => {
      throw explainFileError(error, path, 'read');
    },
  );
  if (start.toString() !== AGE_START) return undefined;
  if (!ask) throw new InputError(`${path} is encrypted, and needs its passphrase.`);
  return ask();
}

/** Reads every row once, and refuses the file unless every byte is as it was written. */
export async function openBackup(
  path: string,
  knownMigrations: readonly string[],
  askPassphrase?: AskPassphrase,
): Promise<Backup> {
  const file = { path, passphrase: await passphraseFor(path, askPassphrase) };
  const programIds: string[] = [];
  let header!: Header;
  for await (const { table, columns, rows } of batchesOf(file, (read) => (header = read))) {
    if (table !== 'program') continue;
    programIds.push(...rows.map((row) => String(row[columns.indexOf('id')])));
  }
  if (header.migrations.some((name) => !knownMigrations.includes(name))) {
    throw newerRelease(path, header);
  }
  return { ...header, programIds, batches: () => batchesOf(file) };
}
