import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../../engine/input-error.js';
import { startsWith } from './bytes.js';

/** Stands where bytes could not be read. Unicode keeps it free for such private use. */
export const UNREADABLE = '\uffff';

export interface Decoder {
  /** What it has found the encoding to be, so far. */
  readonly name: string;
  write(bytes: Buffer): string;
  end(): string;
}

const MARKS: readonly (readonly [string, Buffer])[] = [
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0)],
  ['UTF-16LE', Buffer.of(0xff, 0xfe)],
  ['UTF-16BE', Buffer.of(0xfe, 0xff)],
];
const NOT_ASCII = /[\x80-\xff]+/g;
/** Western words have few accents in a row; other scripts fill whole words with such bytes. */
const LONGEST_WESTERN_RUN = 3;
const LONGEST_HELD_RUN = 200_000;

/**
 * Reads UTF-8, and Windows-1252 wherever the bytes are not UTF-8. The one accent of a file may
 * come after a million plain rows, and pasted files mix the two, so each run of bytes decides alone.
 */
class WesternDecoder implements Decoder {
  name = 'UTF-8';
  private held: Buffer = Buffer.alloc(0);

  write(block: Buffer): string {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, block]) : block;
    let end = bytes.length;
    while (end > 0 && bytes[end - 1] >= 0x80) end--;
    // So long a run is past the limit of a cell, which will be the fault reported.
    if (bytes.length - end > LONGEST_HELD_RUN) end = bytes.length;
    this.held = bytes.subarray(end);
    return this.decode(bytes.subarray(0, end));
  }

  end(): string {
    return this.decode(this.held);
  }

  private decode(bytes: Buffer): string {
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (isUtf8(bytes)) return bytes.toString();
    this.name = 'Windows-1252';
    return bytes.toString('latin1').replace(NOT_ASCII, (run) => {
      const runBytes = Buffer.from(run, 'latin1');
      if (isUtf8(runBytes)) return runBytes.toString();
      if (run.length > LONGEST_WESTERN_RUN) return UNREADABLE;
      return iconv.decode(runBytes, 'windows-1252').replaceAll('\ufffd', UNREADABLE);
    });
  }
}

function namedDecoder(name: string): Decoder {
  if (!iconv.encodingExists(name)) {
    throw new InputError(
      `${JSON.stringify(name)} is not an encoding. Use a name such as utf-8 or windows-1251.`,
    );
  }
  const decoder = iconv.getDecoder(name);
  return {
    name,
    write: (bytes) => decoder.write(bytes).replaceAll('\ufffd', UNREADABLE),
    end: () => (decoder.end() ?? '').replaceAll('\ufffd', UNREADABLE),
  };
}

/** Without a mark, UTF-16 shows in the zero byte that goes with each digit and separator. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = [0, 0];
  head.forEach((byte, position) => (zeros[position % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < head.length / 8 || Math.min(...zeros) > head.length / 50) return;
  return zeros[1] > zeros[0] ? 'UTF-16LE' : 'UTF-16BE';
}

export function decoderFor(head: Buffer, encoding?: string): Decoder {
  const marked = MARKS.find(([, mark]) => startsWith(head, mark))?.[0];
  const utf8 = startsWith(head, Buffer.from('\ufeff'));
  const name = marked ?? (utf8 ? undefined : (encoding ?? unmarkedUtf16(head)));
  return name === undefined ? new WesternDecoder() : namedDecoder(name);
}
