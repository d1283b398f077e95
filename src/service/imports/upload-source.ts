import { Readable } from 'node:stream';
import { json as parseJson } from 'node:stream/consumers';
import { jsonSource } from '../../files/source.js';
import type { JsonSource, Source } from '../../files/source.js';
import type { Db } from '../platform/database/sql.js';
import { readFile } from '../storage/stored-files.js';
import type { Import } from './import.entity.js';
import { keptTable } from './kept-table.js';

/** The uploader's name for it might be a person's, and so stays out of messages. */
const NAME = 'The file';

async function sourceOf(
  { batch, size, erasedRows }: Import,
  open: () => Readable,
): Promise<Source> {
  if (batch) return jsonSource('The batch', (await parseJson(open())) as JsonSource['objects']);
  return erasedRows === null ? { name: NAME, size, open } : keptTable(NAME, open);
}

/** An import's stored upload, for the readers. `onRead` hears what share of it has been read. */
export function streamUpload(
  db: Db,
  upload: Import,
  onRead: (share: number) => void,
): Promise<Source> {
  const { fileId: id, size } = upload;
  async function* watched(): AsyncGenerator<Buffer> {
    let read = 0;
    for await (const chunk of readFile(db, { id, size }) as AsyncIterable<Buffer>) {
      onRead((read += chunk.length) / size);
      yield chunk;
    }
  }
  return sourceOf(upload, () => Readable.from(watched()));
}

/** For use in a transaction, whose one connection a stream that reads ahead could not share. */
export async function loadUpload(db: Db, upload: Import): Promise<Source> {
  const chunks = await readFile(db, { id: upload.fileId, size: upload.size }).toArray();
  return sourceOf(upload, () => Readable.from(chunks));
}
