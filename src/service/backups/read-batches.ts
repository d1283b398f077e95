import { BATCH_BYTES } from './format.js';
import type { Batch } from './format.js';

const [QUOTE, BACKSLASH, OPEN, CLOSE, NEWLINE] = Buffer.from('"\\[]\n');
/** The brackets that are open inside a row: those of `rows`, and its own. */
const IN_A_ROW = 2;

/** Finds, a chunk at a time, the places where a line ends or a row begins. */
class Scanner {
  private depth = 0;
  private inText = false;
  private escaped = false;

  *breaksIn(chunk: Buffer): Generator<number> {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.escaped) this.escaped = false;
      else if (byte === QUOTE) this.inText = !this.inText;
      else if (this.inText) this.escaped = byte === BACKSLASH;
      else if (byte === CLOSE) this.depth--;
      else if (byte === NEWLINE || (byte === OPEN && ++this.depth === IN_A_ROW)) yield at;
    }
  }
}

/**
 * The batches in a backup's lines. Release 0.1.0 put a thousand rows on a line however large they
 * were, so a long line is cut between its rows, and each piece is read as a batch.
 */
export async function* readBatches(chunks: AsyncIterable<Buffer>): AsyncGenerator<Batch> {
  const scanner = new Scanner();
  let parts: Buffer[] = [];
  let bytes = 0;
  /** What a piece lacks of `{"table":…,"columns":[…],"rows":[`. */
  let opening = '';
  for await (const chunk of chunks) {
    let from = 0;
    for (const at of scanner.breaksIn(chunk)) {
      const endsLine = chunk[at] === NEWLINE;
      if (!endsLine && bytes + at - from < BATCH_BYTES) continue;
      const text = opening + Buffer.concat([...parts, chunk.subarray(from, at)]).toString();
      // A piece that is cut ends with the comma before the next row.
      const batch = JSON.parse(endsLine ? text : `${text.slice(0, -1)}]}`) as Batch;
      opening = endsLine ? '' : JSON.stringify({ ...batch, rows: [] }).slice(0, -']}'.length);
      [parts, bytes, from] = [[], 0, at];
      yield batch;
    }
    parts.push(chunk.subarray(from));
    bytes += chunk.length - from;
  }
  if (Buffer.concat(parts).toString().trim()) throw new SyntaxError('The last line has no end.');
}
