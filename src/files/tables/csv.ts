import Papa from 'papaparse';
import { InputError } from '../../engine/input-error.js';
import { formatCount, LIMITS } from '../limits.js';
import { faultAt } from '../report.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';
import type { Content } from './bytes.js';
import { DecodedText, UNREADABLE } from './encodings.js';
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

const BROKEN_QUOTE =
  'A cell opens with a quotation mark but does not end with one. Close it, and write any mark inside it twice.';
const LONG_ROW = `The row has over ${formatCount(LIMITS.rowLength)} characters. Look for a stray ".`;

/** Text with one kind of line end: papaparse would merge rows where there are two. */
async function* withNewlines(decoded: DecodedText): AsyncGenerator<string> {
  let held = '';
  for await (const piece of decoded.pieces()) {
    const text = held + piece;
    held = text.endsWith('\r') ? '\r' : '';
    const whole = held ? text.slice(0, -1) : text;
    yield whole.includes('\r') ? whole.replace(/\r\n?/g, '\n') : whole;
  }
  yield '\n';
}

function parserFor(separator: string, preview?: number): Papa.Parser {
  // Despite its name, the fast mode is the slower one on short rows.
  return new Papa.Parser({ delimiter: separator, newline: '\n', fastMode: false, preview });
}

function unreadable({ encoding }: DecodedText, settings: ReadSettings): string {
  const setting = settingName('encoding', settings);
  return `The row cannot be read as ${encoding}. Save the file as UTF-8, or set ${setting} to the file's own, such as windows-1251.`;
}

interface CsvFile {
  readonly content: Content;
  readonly decoded: DecodedText;
  readonly settings: ReadSettings;
}

/** `spaced` is for files with a space after each separator, which would hide an opening quote. */
async function* rowsOf(file: CsvFile, separator: string, spaced: boolean): AsyncGenerator<Rows> {
  const parser = parserFor(separator);
  let [first, unfinished] = [1, ''];
  const fault = (position: number, message: string): InputError =>
    faultAt(file.content.name, { row: first + position, column: null, message });

  for await (const piece of withNewlines(file.decoded)) {
    // Unlike +, join makes one flat string, which is quicker to scan.
    let text = [unfinished, piece].join('');
    if (spaced) text = text.replaceAll(`${separator} "`, `${separator}"`);
    const { data, errors, meta } = parser.parse(text, 0, true) as Parsed;
    unfinished = text.slice(meta.cursor);

    const broken = errors.find(({ row = 0 }) => row < data.length);
    if (broken) throw fault(broken.row ?? 0, BROKEN_QUOTE);
    if (text.includes(UNREADABLE)) {
      const garbled = data.findIndex((cells) => cells.some((cell) => cell.includes(UNREADABLE)));
      if (garbled >= 0) throw fault(garbled, unreadable(file.decoded, file.settings));
    }
    if (unfinished.length > LIMITS.rowLength) throw fault(data.length, LONG_ROW);

    const guarded = text.includes("'") || text.includes('="');
    const cells = guarded ? data.map((row) => row.map(unguarded)) : data;
    yield { first, cells, characters: text.length };
    first += data.length;
  }
  if (unfinished !== '') throw fault(0, BROKEN_QUOTE);
}

function csvGrid(file: CsvFile, start: string, separator: string): Grid {
  const { data } = parserFor(separator, HEAD_ROWS).parse(start, 0, false) as Parsed;
  const firstWide = data.find((cells) => cells.length > 1)?.slice(1) ?? [];
  const spaced = firstWide.length > 0 && firstWide.every((cell) => cell.startsWith(' '));
  const separators = SEPARATORS.get(separator) ?? '';
  return {
    kind: 'text',
    label: separator,
    head: { first: 1, cells: data.map((cells) => cells.map(unguarded)) },
    format: () => `${file.content.gzipped ? 'gzip, ' : ''}${file.decoded.encoding}, ${separators}`,
    rows: () => rowsOf(file, separator, spaced),
  };
}

/** A text file cut at each separator that it might use. Its header will tell which is right. */
export async function csvGrids(content: Content, settings: ReadSettings): Promise<Grid[]> {
  const decoded = new DecodedText(content, settings.encoding);
  let start = '';
  for await (const text of withNewlines(decoded)) {
    start += text;
    if (start.length > LIMITS.rowLength || start.split('\n', HEAD_ROWS).length === HEAD_ROWS) break;
  }
  if ((start.match(BINARY)?.length ?? 0) > start.length / 50 + 4) {
    throw new InputError(`${content.name} is not a table. Save it as CSV or xlsx.`);
  }
  const declared = SEP_LINE.exec(start)?.[1];
  const separators = declared ? [declared] : [...SEPARATORS.keys()];
  return separators.map((separator) => csvGrid({ content, decoded, settings }, start, separator));
}
