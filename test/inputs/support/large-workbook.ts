import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { strFromU8, unzipSync, Zip } from 'fflate';
import { madeWorkbook } from '../../files/made-workbook.js';

const HEADER = 'id name phone site status enrolled_on age children income language weeks';
const WORDS = [...HEADER.split(' '), 'North', 'South', 'active', 'opted out', 'हिन्दी', 'English'];
const [SITES, STATUSES, LANGUAGES] = [11, 13, 15];
const DATE_FORMAT = 14;

function* inThousands(count: number, xmlOf: (i: number) => string) {
  for (let from = 0; from < count; from += 1000) {
    yield Array.from({ length: Math.min(1000, count - from) }, (_, i) => xmlOf(from + i)).join('');
  }
}

function* strings(people: number) {
  const item = (text: string) => `<si><t>${text}</t></si>`;
  yield `<sst>${WORDS.map(item).join('')}`;
  yield* inThousands(people, (i) => item(`B${i + 1}`) + item(`${i % 9 ? 'Asha' : 'आशा'} ${i + 1}`));
  yield '</sst>';
}

function* sheet(people: number) {
  const shared = (position: number) => `<c t="s"><v>${position}</v></c>`;
  const number = (value: number) => `<c><v>${value}</v></c>`;
  const header = HEADER.split(' ').map((_, i) => shared(i));
  yield `<worksheet><sheetData><row>${header.join('')}</row>`;
  yield* inThousands(people, (i) => {
    const cells = [
      shared(WORDS.length + 2 * i),
      shared(WORDS.length + 2 * i + 1),
      number(9_000_000_000 + i),
      shared(SITES + (i % 2)),
      i === people - 1 ? '<c/>' : shared(STATUSES + Number(i === people - 2)),
      `<c s="${DATE_FORMAT}"><v>${46_000 + (i % 60)}</v></c>`,
      number(18 + (i % 23)),
      number(i % 4),
      number(((i * 7919) % 100_000) / 4),
      shared(LANGUAGES + Number(i % 3 === 0)),
      number(i % 40),
    ];
    return `<row>${cells.join('')}</row>`;
  });
  yield `</sheetData><mergeCells><mergeCell ref="E${people}:E${people + 1}"/></mergeCells></worksheet>`;
}

/** Node's own deflate is several times quicker than fflate's, and gzip wraps it with what a zip needs. */
async function addPart(zip: Zip, filename: string, xml: Iterable<string>): Promise<void> {
  const gzip = await buffer(Readable.from(xml).pipe(createGzip({ level: 1 })));
  const [crc, size] = [8, 4].map((back) => gzip.readUInt32LE(gzip.length - back));
  const part = { filename, crc, size, compression: 8 };
  zip.add(part);
  part.ondata(null, gzip.subarray(10, -8), true);
}

/** A made-up register of 11 columns, with shared strings. One merged cell opts out its last two people. */
export async function largeWorkbook(people: number): Promise<Buffer> {
  const frame = Object.entries(unzipSync(madeWorkbook([{ rows: [] }])));
  const parts = {
    ...Object.fromEntries(frame.map(([path, bytes]) => [path, [strFromU8(bytes)]])),
    'xl/sharedStrings.xml': strings(people),
    'xl/worksheets/sheet1.xml': sheet(people),
  };
  const chunks: Uint8Array[] = [];
  const zip = new Zip((_, chunk) => chunks.push(chunk));
  for (const [path, xml] of Object.entries(parts)) await addPart(zip, path, xml);
  zip.end();
  return Buffer.concat(chunks);
}
