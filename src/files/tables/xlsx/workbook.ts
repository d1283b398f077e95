import { posix } from 'node:path';
import { InputError } from '../../../engine/input-error.js';
import { LIMITS } from '../../limits.js';
import { PackedTexts } from '../../packed-texts.js';
import type { Archive } from './archive.js';
import { readStyles } from './styles.js';
import type { Style } from './styles.js';

const USUAL_PATH = 'xl/workbook.xml';
const ESCAPED = /_x([\da-f]{4})_/gi;
const LONGEST_ESCAPED = '_x0000_'.length * LIMITS.cellLength;

export interface SheetEntry {
  readonly name: string;
  readonly hidden: boolean;
  readonly path: string;
}

/** What all the sheets of a workbook share. */
export interface Workbook {
  /** Those that hold cells, and not just a chart or a macro. */
  readonly sheets: readonly SheetEntry[];
  /** The shared strings come first, and the sheets add their own texts. */
  readonly texts: PackedTexts;
  readonly sharedCount: number;
  readonly styles: readonly Style[];
  readonly countsFrom1904: boolean;
}

interface Link {
  readonly type: string;
  readonly path: string;
}

/** Workbooks write characters that XML forbids as the likes of _x000D_. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(ESCAPED, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** A text that is too long already stops growing, and is refused by its row and column later. */
export function extended(text: string, more: string): string {
  return text.length > LONGEST_ESCAPED ? text : text + more;
}

/** Whether text is part of a string, and not a guide to saying it. */
export function isStringText(tag: string | undefined, parent: string | undefined): boolean {
  return tag === 't' && parent !== 'rPh';
}

/** By id, the parts that a part refers to. The archive's own links are those of the path "". */
async function linksOf(archive: Archive, path: string): Promise<Map<string, Link>> {
  const { dir, base } = posix.parse(path);
  const list = posix.join(dir, '_rels', `${base}.rels`);
  const links = new Map<string, Link>();
  if (!archive.has(list)) return links;
  await archive.readListing(list, (tag, { Id = '', Type = '', Target = '' }) => {
    if (tag !== 'Relationship') return;
    // Strict and ordinary workbooks differ in all but the last word of a type.
    links.set(Id, { type: posix.basename(Type), path: posix.resolve('/', dir, Target).slice(1) });
  });
  return links;
}

function pathOf(type: string, links: ReadonlyMap<string, Link>): string | undefined {
  return [...links.values()].find((link) => link.type === type)?.path;
}

async function readStrings(archive: Archive, path: string): Promise<PackedTexts> {
  const strings = new PackedTexts();
  let text = '';
  await archive.read(path, {
    open(tag) {
      if (tag === 'si') text = '';
    },
    text(more, tag, parent) {
      if (isStringText(tag, parent)) text = extended(text, more);
    },
    close(tag) {
      if (tag === 'si') strings.add(unescaped(text));
    },
  });
  return strings;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const path = pathOf('officeDocument', await linksOf(archive, '')) ?? USUAL_PATH;
  if (!/^xl\/.*\.xml$|workbook\.xml$/i.test(path) || !archive.has(path)) {
    throw new InputError(
      `${archive.name} is a zip file but not xlsx. Unpack it, or save it as CSV or xlsx.`,
    );
  }
  const links = await linksOf(archive, path);
  const sheets = new Map<string, SheetEntry>();
  let countsFrom1904 = false;
  await archive.readListing(path, (tag, attributes, parent) => {
    const { date1904 = '', name = '', state = 'visible' } = attributes;
    if (tag === 'workbookPr' && parent === 'workbook') countsFrom1904 = /1|true/i.test(date1904);
    if (tag !== 'sheet' || parent !== 'sheets') return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const link = links.get(id ?? '');
    const hidden = /hidden/i.test(state);
    // Excel lists old macro modules as hidden sheets with no part.
    if (!link && !hidden) throw new Error('A sheet has no part.');
    if (link?.type !== 'worksheet') return;
    sheets.set(link.path, { name: unescaped(name), hidden, path: link.path });
  });
  const [strings, styles] = ['sharedStrings', 'styles'].map(
    (type) => pathOf(type, links) ?? `xl/${type}.xml`,
  );
  const texts = archive.has(strings) ? await readStrings(archive, strings) : new PackedTexts();
  return {
    sheets: [...sheets.values()],
    texts,
    sharedCount: texts.count,
    styles: archive.has(styles) ? await readStyles(archive, styles) : [],
    countsFrom1904,
  };
}
