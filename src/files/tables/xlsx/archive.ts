import { setFlagsFromString } from 'node:v8';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { InputError } from '../../../engine/input-error.js';
import { formatBytes, formatCount, LIMITS } from '../../limits.js';
import type { Content } from '../bytes.js';

const MOST_PARTS = 10_000;
const DEEPEST_TAG = 100;
/** The parser gathers a tag or a text whole. The longest cell, with every character escaped, is under this. */
const MOST_BYTES_BETWEEN_TAGS = 4e6;
/** In the parts that list sheets, links and formats. Excel stops at some 65,000 formats. */
const MOST_LISTED_TAGS = 1_000_000;
const LARGE_BYTES = 50e6;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Tags are named without their namespace prefix, which each program chooses for itself. */
export interface XmlReader {
  open(tag: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string, tag: string | undefined, parent: string | undefined): void;
  close?(tag: string): void;
}

function pastLimit(name: string, what: string): InputError {
  return new InputError(`${name} ${what}, the limit for a workbook. Save the sheet as CSV.`);
}

async function bytesOf(content: Content): Promise<Buffer> {
  const blocks: Buffer[] = [];
  let total = 0;
  for await (const block of content.blocks()) {
    total += block.length;
    if (total > LIMITS.workbookBytes) {
      throw pastLimit(content.name, `is over ${formatBytes(LIMITS.workbookBytes)}`);
    }
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

/**
 * Where memory is plentiful, V8 lets the heap grow to four times what is in use before it collects.
 * A large workbook's cells are in use throughout, so that would cost a gigabyte for nothing.
 */
function collectGarbageSooner(): void {
  setFlagsFromString('--heap-growing-percent=10');
}

function parserFor(reader: XmlReader, onTag: () => void): SaxesParser {
  const parser = new SaxesParser({ xmlns: false, position: false });
  const tags: string[] = [];
  const onText = (text: string): void => reader.text?.(text, tags.at(-1), tags.at(-2));
  parser.on('opentag', ({ name, attributes }) => {
    const tag = name.slice(name.indexOf(':') + 1);
    onTag();
    reader.open(tag, attributes, tags.at(-1));
    if (tags.push(tag) > DEEPEST_TAG) throw new Error('The tags are nested too deeply.');
  });
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('closetag', () => {
    const tag = tags.pop() ?? '';
    reader.close?.(tag);
  });
  return parser;
}

/** A workbook's zip of XML parts. It counts what is taken out of it against the limits. */
export class Archive {
  private unpackedBytes = 0;
  private cells = 0;
  private listedTags = 0;
  private ranges = 0;

  private constructor(
    readonly name: string,
    private readonly zip: yauzl.ZipFile,
    private readonly parts: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(content: Content): Promise<Archive> {
    const zip = await yauzl.fromBufferPromise(await bytesOf(content));
    if (zip.entryCount > MOST_PARTS) throw pastLimit(content.name, `has over ${MOST_PARTS} parts`);
    const parts = new Map<string, yauzl.Entry>();
    for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
    return new Archive(content.name, zip, parts);
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  async read(path: string, reader: XmlReader): Promise<void> {
    const entry = this.parts.get(path.toLowerCase());
    if (!entry) throw new Error(`There is no part ${path}.`);
    // yauzl holds each part to its declared size, so the size can be trusted before unpacking.
    this.unpackedBytes += entry.uncompressedSize;
    if (this.unpackedBytes > LIMITS.workbookUnpackedBytes) {
      throw pastLimit(this.name, `unpacks to over ${formatBytes(LIMITS.workbookUnpackedBytes)}`);
    }
    if (this.unpackedBytes > LARGE_BYTES) collectGarbageSooner();
    let bytesSinceTag = 0;
    const parser = parserFor(reader, () => (bytesSinceTag = 0));
    const decoder = new TextDecoder('utf-8', { fatal: true });
    const chunks: AsyncIterable<Buffer> = await this.zip.openReadStreamPromise(entry);
    for await (const chunk of chunks) {
      if (bytesSinceTag > MOST_BYTES_BETWEEN_TAGS) throw new Error('A tag or a text has no end.');
      bytesSinceTag += chunk.length;
      parser.write(decoder.decode(chunk, { stream: true }));
    }
    parser.close();
  }

  /** Reads a part that describes the workbook, and of which something is kept for each tag. */
  readListing(path: string, open: XmlReader['open']): Promise<void> {
    return this.read(path, {
      open: (tag, attributes, parent) => {
        if (++this.listedTags > MOST_LISTED_TAGS) {
          throw pastLimit(this.name, `has over ${formatCount(MOST_LISTED_TAGS)} formats and names`);
        }
        open(tag, attributes, parent);
      },
    });
  }

  countMergedRange(): void {
    if (++this.ranges <= LIMITS.workbookMergedRanges) return;
    const most = formatCount(LIMITS.workbookMergedRanges);
    throw pastLimit(this.name, `has over ${most} merged ranges`);
  }

  /** To be called before making room for cells, since a few bytes can name a far-flung one. */
  countCells(count: number): void {
    this.cells += count;
    if (this.cells > LIMITS.workbookCells) {
      throw pastLimit(this.name, `spans over ${formatCount(LIMITS.workbookCells)} cells`);
    }
  }
}
