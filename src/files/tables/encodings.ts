import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { InputError } from '../../engine/input-error.js';
import { startsWith } from './bytes.js';
import type { Content } from './bytes.js';

/** Stands where bytes could not be read. Unicode keeps it free for such private use. */
export const UNREADABLE = '\uffff';

const UTF8_MARK = Buffer.from('\ufeff');
const WIDE = /^UTF-(?:16|32)/;
const WIDE_SAMPLE_BYTES = 64;
/** chardet cannot tell these apart by a list of names, so the usual one stands for them all. */
const LATIN = /^(?:ISO-8859-[129]|windows-125[02478])$/;
const WESTERN = 'Windows-1252';
/** Out of 100. Below it, chardet may take one script for another. */
const CONFIDENT = 40;
/** No Western word has this many accents in a row. */
const OTHER_SCRIPT = /[^\p{ASCII}]{4}/u;
const LINE_BEYOND_ASCII = /^.*[\x80-\xff].*$/gm;

function codePageOf(sample: Buffer): string {
  // chardet would take a lone é for a Russian word.
  if (!OTHER_SCRIPT.test(sample.toString('latin1'))) return WESTERN;
  const best = analyse(sample).find(({ name }) => name !== 'UTF-8');
  return best && best.confidence >= CONFIDENT && !LATIN.test(best.name) ? best.name : WESTERN;
}

function marked(decoded: string): string {
  return decoded.replaceAll('\ufffd', UNREADABLE);
}

/** A file's text. chardet names the encoding of whatever is not UTF-8, and iconv-lite reads it. */
export class DecodedText {
  /** Known from the start: UTF-16, or the one that was asked for. */
  private readonly fixed?: string;
  private codePage?: string;

  constructor(
    private readonly content: Content,
    asked?: string,
  ) {
    if (asked !== undefined && !iconv.encodingExists(asked)) {
      throw new InputError(
        `${JSON.stringify(asked)} is not an encoding. Use a name such as utf-8 or windows-1251.`,
      );
    }
    const guesses = analyse(content.head.subarray(0, WIDE_SAMPLE_BYTES));
    const wide = guesses.find(({ name }) => WIDE.test(name))?.name;
    // A saved mapping's encoding must not garble a later file that says it is Unicode.
    this.fixed = wide ?? (startsWith(content.head, UTF8_MARK) ? undefined : asked);
  }

  /** Final once all the text has been read, as a file's one accent may be in its last row. */
  get encoding(): string {
    return this.fixed ?? this.codePage ?? 'UTF-8';
  }

  async *pieces(): AsyncGenerator<string> {
    if (this.fixed === undefined) {
      for await (const block of this.content.blocks()) yield this.decode(block);
      return;
    }
    const decoder = iconv.getDecoder(this.fixed);
    for await (const block of this.content.blocks()) yield marked(decoder.write(block));
    yield marked(decoder.end() ?? '');
  }

  private decode(block: Buffer): string {
    if (isAscii(block)) return block.toString('latin1');
    if (isUtf8(block)) return iconv.decode(block, 'utf8');
    const codePage = (this.codePage ??= codePageOf(Buffer.concat([this.content.head, block])));
    // A file that was pasted together has rows of both kinds.
    return block.toString('latin1').replace(LINE_BEYOND_ASCII, (line) => {
      const bytes = Buffer.from(line, 'latin1');
      if (isUtf8(bytes)) return iconv.decode(bytes, 'utf8');
      const text = marked(iconv.decode(bytes, codePage));
      return codePage === WESTERN ? text.replace(OTHER_SCRIPT, UNREADABLE) : text;
    });
  }
}
