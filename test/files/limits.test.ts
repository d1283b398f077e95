import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { toXlsx } from '../../src/files/export.js';
import { typeFeatures } from '../../src/files/features.js';
import { LIMITS } from '../../src/files/limits.js';
import { lines, read, readPeople, refusal } from './helpers.js';

/** A file that never ends, and that counts how much of it was asked for. */
function endless(start: string, again: string) {
  const piece = Buffer.from(again.repeat(50_000));
  const source = {
    name: 'endless.csv',
    served: 0,
    open: () => Readable.from(pieces()),
  };
  function* pieces() {
    yield Buffer.from(start);
    for (; ; source.served += piece.length) yield piece;
  }
  return source;
}

async function workbookWith(change: (sheet: string) => string): Promise<Buffer> {
  const parts = unzipSync(await toXlsx({ columns: ['id'], rows: [['B1']] }));
  const path = 'xl/worksheets/sheet1.xml';
  return Buffer.from(zipSync({ ...parts, [path]: strToU8(change(strFromU8(parts[path]))) }));
}

/** Makes the sheet's entry in the zip's directory declare another unpacked size. */
function declaring(file: Buffer, size: number): Buffer {
  const [headerBytes, sizeAt] = [46, 24];
  file.writeUInt32LE(size, file.lastIndexOf('xl/worksheets/sheet1.xml') - headerBytes + sizeAt);
  return file;
}

describe('limits', () => {
  it('refuses a file of too many bytes without opening it', async () => {
    const source = {
      ...endless('id\n', 'B\n'),
      size: LIMITS.bytes + 1,
      open: () => expect.unreachable(),
    };
    expect(await refusal(readPeople(source))).toContain('more than 20 GB');
  });

  it.each([
    ['a line that never ends', 'id\n', 'x'],
    ['a quote that never closes', 'id\n"', 'x\n'],
    ['separators that never end', 'id\nB1', ','],
    ['a word of another script that never ends', 'id\n', 'आ'],
  ])('gives up early on %s', async (_, start, again) => {
    const source = endless(start, again);
    expect(await refusal(readPeople(source))).toMatch(
      /row 2: The row has over 1,000,000 characters/,
    );
    expect(source.served).toBeLessThan(20e6);
  });

  it('refuses gzip that unpacks out of all proportion', async () => {
    const member = gzipSync(`${' '.repeat(9999)}\n`.repeat(1000));
    const file = Buffer.concat([gzipSync('id\nB1\n'), ...Array(100).fill(member)]);
    expect(await refusal(readPeople(file))).toContain('unpacks to over 250 times its size');
  });

  it('takes the most columns and the longest cell, and no more', async () => {
    const wide = (count: number) =>
      lines(
        ...['id', 'B1'].map((first) =>
          [first, ...Array.from({ length: count - 1 }, (_, i) => `c${i}`)].join(','),
        ),
      );
    expect((await readPeople(wide(LIMITS.columns))).ids).toEqual(['B1']);
    expect(await refusal(readPeople(wide(LIMITS.columns + 1)))).toContain('over 2,000 columns');

    const long = (length: number) => `id,name\nB1,${'x'.repeat(length)}`;
    expect((await readPeople(long(LIMITS.cellLength))).people[0].name).toHaveLength(
      LIMITS.cellLength,
    );
    expect(await refusal(readPeople(long(LIMITS.cellLength + 1)))).toMatch(
      /row 2, column "name": .*32,767/,
    );
    expect(await refusal(readPeople(`id\n${'x'.repeat(201)}`))).toContain('too long for an id');
  });

  it('refuses a span of periods that only a slip could make', async () => {
    const history = lines('id,period,state,action', 'B1,0,1,0', 'B1,9999,1,0', 'B1,10000,1,0');
    expect(await refusal(read({ history }))).toMatch(
      /row 4, column "period": .*over 10,000 periods/,
    );
  });

  it('leaves out a column of too many levels, and refuses to force it', () => {
    const values = Array.from({ length: 2 * LIMITS.levels + 2 }, (_, i) => `v${i >> 1}`);
    const columns = [{ name: 'x', values }];
    expect(typeFeatures(columns).notes[0]).toContain('over 100,000 different values');
    expect(() => typeFeatures(columns, [{ name: 'x', kind: 'category' }])).toThrow(
      'over 100,000 levels',
    );
  });

  it('refuses a workbook by what it would unpack to, whether it admits that or not', async () => {
    const padded = () => workbookWith((sheet) => sheet + ' '.repeat(1e6));
    expect((await readPeople(await padded())).ids).toEqual(['B1']);
    expect(await refusal(readPeople(declaring(await padded(), 5e8)))).toContain(
      'unpacks to over 400 MB',
    );
    expect(await refusal(readPeople(declaring(await padded(), 1000)))).toContain('is damaged');
  });

  it.each([
    '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>',
    '<row r="999999999"></row>',
    '<row r="1e9"></row>',
    `<row r="${'0'.repeat(50)}999999999"></row>`,
  ])('refuses a small workbook with a far-flung cell: %s', async (row) => {
    const file = await workbookWith((sheet) => sheet.replace('</sheetData>', `${row}</sheetData>`));
    expect(await refusal(readPeople(file))).toContain('spans over 30,000,000 cells');
  });
});
