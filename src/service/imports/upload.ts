import { on } from 'node:events';
import type { Readable } from 'node:stream';
import { HttpStatus } from '@nestjs/common';
import busboy from 'busboy';
import type { Request } from 'express';
import { invalid, Problem } from '../platform/http/problem.js';

const FIELD = 'file';
const LONGEST_NAME = 200;

export interface Upload {
  readonly content: AsyncIterable<Buffer> | Iterable<Buffer>;
  readonly batch: boolean;
  /** Known once the content has been read. */
  fileName: string | null;
}

async function* multipartFile(request: Request, upload: Upload): AsyncGenerator<Buffer> {
  const form = busboy({ headers: request.headers, defParamCharset: 'utf8' });
  form.on('field', (name) => {
    const fault = name === FIELD ? 'must have a file name' : 'belongs in the query, not the form';
    form.destroy(invalid(name, fault));
  });
  // Whoever is reading learns of a failure. These are for the streams that nobody is reading.
  form.on('file', (_, file) => file.on('error', () => undefined)).on('error', () => undefined);
  request.on('error', (error) => form.destroy(error));
  const files = on(form, 'file', { close: ['close'] });
  request.pipe(form);

  for await (const [name, file, { filename = '' }] of files as AsyncIterable<FilePart>) {
    if (name !== FIELD || upload.fileName !== null) throw invalid(FIELD, 'must be the only part');
    upload.fileName = filename.replace(/\p{C}/gu, '').slice(0, LONGEST_NAME);
    yield* file as AsyncIterable<Buffer>;
  }
}
type FilePart = [string, Readable, { filename?: string }];

/** Passes the content on as it arrives, and turns each way it can go wrong into a refusal. */
async function* checked(
  request: Request,
  content: AsyncIterable<Buffer>,
  maxBytes: number,
): AsyncGenerator<Buffer> {
  const detail = `The file is over the limit of ${maxBytes} bytes. Compress it with gzip.`;
  const tooLarge = new Problem(HttpStatus.PAYLOAD_TOO_LARGE, 'too_large', detail);
  let size = 0;
  try {
    if (Number(request.get('Content-Length')) > maxBytes) throw tooLarge;
    for await (const chunk of content) {
      if ((size += chunk.length) > maxBytes) throw tooLarge;
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Problem ? error : invalid(FIELD, 'was cut short, or is a broken form');
  } finally {
    // What is left must be drained, or the client may never see the refusal.
    request.unpipe().resume();
  }
  if (size === 0) throw invalid(FIELD, 'is missing or empty');
}

/** The file that a request carries, raw or as the multipart field `file`. */
export function uploadOf(request: Request, maxBytes: number): Upload {
  if (request.is('application/json')) {
    throw invalid(FIELD, 'is missing. Send JSON to imports/beneficiaries or imports/history');
  }
  const upload = { batch: false, fileName: null, content: [] as Upload['content'] };
  const content = request.is('multipart/form-data')
    ? multipartFile(request, upload)
    : (request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>);
  upload.content = checked(request, content, maxBytes);
  return upload;
}

export function batchOf(rows: readonly object[]): Upload {
  return { batch: true, fileName: null, content: [Buffer.from(JSON.stringify(rows))] };
}
