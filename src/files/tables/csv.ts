import Papa from 'papaparse';
import { InputError } from '../../engine/input-error.js';
import { formatCount, LIMITS } from '../limits.js';
import { faultAt } from '../report.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';
import type { Content } from './bytes.js';
import { decoderFor, UNREADABLE } from './encodings.js';
import type { Decoder } from './encodings.js';
import { unguarded } from './formulas.js';
import { HEAD_ROWS } from './grid.js';
import type { Grid, Rows } from './grid.js';

const SEPARATORS = new Map([
  [',', 'commas'],
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'pipes'],
]);
const SEP_LINE = /^"?sep=([,;\t|])/i;

const BINARY = /[^\P{Cc}\s\0]/gu;

type Parsed = Papa.ParseResult<string[]>;

/** Text with one kind of line end: papaparse would merge rows where there are two. */
async function* textOf(content: Content, decoder: Decoder): AsyncGenerator<string> {
  const unify = (text: string): string =>
    (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text).replace(/^\ufeff/, '');
  let held = '';
  for await (const block of content.blocks()) {
    const text = held + decoder.write(block);
    held = text.endsWith('\r') ? '\r' : '';
    yield unify(held ? text.slice(0, -1) : text);
  }
  yield `${unify(held + decoder.end())}\n`;
}

/** Cuts text into rows, holding back the last until it is whole. */
class RowCutter {
  private rest = '';
  private nextRow = 1;
  private readonly parser: Papa.Parser;

  constructor(
    private readonly name: string,
    private readonly separator: string,
    private readonly spaced: boolean,
    private readonly settings: ReadSettings,
  ) {
    this.parser = new Papa.Parser({ delimiter: separator, newline: '\n' });
  }

  cut(more: string): Rows {
    // Unlike +, join makes one flat string, which is quicker to scan.
    let text = [this.rest, more].join('');
    if (this.spaced) text = text.replaceAll(`${this.separator} "`, `${this.separator}"`);
    const data = text.includes('"') ? this.parse(text) : this.split(text);
    if (text.includes(UNREADABLE)) this.checkReadable(data);
    if (this.rest.length > LIMITS.rowLength) {
      const limit = formatCount(LIMITS.rowLength);
      throw this.fault(data.length, `The row has over ${limit} characters. Look for a stray ".`);
    }
    const first = this.nextRow;
    this.nextRow += data.length;
    const guarded = text.includes("'") || text.includes('="');
    const cells = guarded ? data.map((row) => row.map(unguarded)) : data;
    return { first, cells, characters: text.length };
  }

  finish(): void {
    if (this.rest !== '') throw this.brokenQuote(0);
  }

  private parse(text: string): string[][] {
    const { data, errors, meta } = this.parser.parse(text, 0, true) as Parsed;
    this.rest = text.slice(meta.cursor);
    const broken = errors.find(({ row = 0 }) => row < data.length);
    if (broken) throw this.brokenQuote(broken.row ?? 0);
    return data;
  }

  /** Text with no quotation mark needs no parser, and rows sized in advance are quicker. */
  private split(text: string): string[][] {
    const rows: string[][] = [];
    let [start, width] = [0, 0];
    let mark = text.indexOf(this.separator);
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const cells = new Array<string>(width);
      for (width = 0; mark >= 0 && mark < end; mark = text.indexOf(this.separator, start)) {
        cells[width++] = text.slice(start, mark);
        start = mark + 1;
      }
      cells[width++] = text.slice(start, end);
      if (cells.length > width) cells.length = width;
      rows.push(cells);
      start = end + 1;
    }
    this.rest = text.slice(start);
    return rows;
  }

  private checkReadable(data: string[][]): void {
    const position = data.findIndex((cells) => cells.some((cell) => cell.includes(UNREADABLE)));
    if (position < 0) return;
    const setting = settingName('encoding', this.settings);
    throw this.fault(
      position,
      `The text is in an encoding that was not recognised. Save the file as UTF-8, or set ${setting}, such as windows-1251.`,
    );
  }

  private brokenQuote(position: number): InputError {
    return this.fault(
      position,
      'A cell opens with a quotation mark but does not end with one. Close it, and write any mark inside it twice.',
    );
  }

  private fault(position: number, message: string): InputError {
    return faultAt(this.name, { row: this.nextRow + position, column: null, message });
  }
}

function csvGrid(content: Content, start: string, separator: string, settings: ReadSettings): Grid {
  const parser = new Papa.Parser({ delimiter: separator, newline: '\n', preview: HEAD_ROWS });
  const { data } = parser.parse(start, 0, false) as Parsed;
  const firstWide = data.find((cells) => cells.length > 1)?.slice(1) ?? [];
  const spaced = firstWide.length > 0 && firstWide.every((cell) => cell.startsWith(' '));
  const separators = SEPARATORS.get(separator) ?? '';
  let decoder: Decoder | undefined;
  return {
    kind: 'text',
    label: separator,
    head: { first: 1, cells: data.map((cells) => cells.map(unguarded)) },
    format: () => `${content.gzipped ? 'gzip, ' : ''}${decoder?.name ?? 'text'}, ${separators}`,
    async *rows() {
      decoder = decoderFor(content.head, settings.encoding);
      const cutter = new RowCutter(content.name, separator, spaced, settings);
      for await (const text of textOf(content, decoder)) yield cutter.cut(text);
      cutter.finish();
    },
  };
}

/** A text file cut at each separator that it might use. Its header will tell which is right. */
export async function csvGrids(content: Content, settings: ReadSettings): Promise<Grid[]> {
  let start = '';
  for await (const text of textOf(content, decoderFor(content.head, settings.encoding))) {
    start += text;
    if (start.length > LIMITS.rowLength || start.split('\n', HEAD_ROWS).length === HEAD_ROWS) break;
  }
  if ((start.match(BINARY)?.length ?? 0) > start.length / 50 + 4) {
    throw new InputError(`${content.name} is not a table. Save it as CSV or xlsx.`);
  }
  const declared = SEP_LINE.exec(start)?.[1];
  const separators = declared ? [declared] : [...SEPARATORS.keys()];
  return separators.map((separator) => csvGrid(content, start, separator, settings));
}
