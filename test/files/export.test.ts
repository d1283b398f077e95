import { lstat, mkdtemp, readdir, readFile, rm, stat, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import { readSheet } from 'read-excel-file/node';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { contentFor, toCsv, toExcelCsv, toXlsx } from '../../src/files/export.js';
import { checkWritable, writeAll } from '../../src/files/output.js';
import { readPeople, refusal } from './helpers.js';

const ROWS = [
  ['007', '=1+1', '+12025550101'],
  ['7', 'आशा देवी', '09876543210'],
  ['1e3', '@SUM(A1)', null],
  ['1000', "'=1+1", null],
  ['-5', 'Li, "Bo"\nJr', null],
  ['=A1', "'t Hooft;=1", null],
  ['B7', '="007"', null],
  ['B8', '<b>&amp;_x0041_</b>', null],
];
const SHEET = { columns: ['id', 'name', 'phone'], rows: ROWS };

describe('exports', () => {
  it.each([
    ['plain CSV', toCsv],
    ['CSV for Excel', toExcelCsv],
    ['xlsx', toXlsx],
  ])('%s imports again unchanged', async (_, write) => {
    const { people } = await readPeople(await write(SHEET));
    expect(people.map(({ id, name, phone }) => [id, name, phone])).toEqual(ROWS);
  });

  it('starts no CSV cell as a formula, and leaves numbers alone', () => {
    const rows = [...ROWS, ['\t=1', ' =1', '＝1']];
    const cells = Papa.parse<string[]>(toCsv({ columns: ['=a', 'b', 'c'], rows })).data.flat();
    expect(cells.filter((cell) => /^\s*[=+\-@＝]/.test(cell))).toEqual([]);
    expect(
      toCsv({
        columns: ['id', 'index'],
        rows: [
          ['007', -0.5],
          ['B', NaN],
        ],
      }),
    ).toBe('id,index\n007,-0.5\nB,\n');
  });

  it('writes every row of a long table once', () => {
    const rows = Array.from({ length: 10_001 }, (_, i) => [i]);
    expect(toCsv({ columns: ['n'], rows })).toBe(`n\n${rows.join('\n')}\n`);
  });

  it('marks CSV as UTF-8 wherever Excel needs that', async () => {
    expect(toExcelCsv({ columns: ['id'], rows: [['B1']] })).toBe('\ufeffid\r\nB1\r\n');
    expect(await contentFor('list.csv', { columns: ['id'], rows: [['B1']] })).toEqual(['id\nB1\n']);
    expect((await contentFor('list.csv', SHEET))[0]).toBe('\ufeff');
  });

  it('keeps text as text in xlsx, and numbers as numbers', async () => {
    const sheet = { columns: ['id', 'name', 'phone', 'rank'], rows: [[...ROWS[0], 1]] };
    const file = (await contentFor('list.XLSX', sheet)) as Buffer;
    expect((await readSheet(file))[1]).toEqual(['007', '=1+1', '+12025550101', 1]);
    expect(strFromU8(unzipSync(file)['xl/worksheets/sheet1.xml'])).not.toMatch(/<f[ >]/);
  });
});

describe('writing files', () => {
  let folder: string;
  const at = (name: string) => join(folder, name);
  beforeEach(async () => void (folder = await mkdtemp(join(tmpdir(), 'callplan-output-'))));
  afterEach(() => rm(folder, { recursive: true }));

  it('writes all or none', async () => {
    await writeFile(at('a'), 'old');
    function* failing() {
      yield 'half';
      throw new Error('interrupted');
    }
    const first = { path: at('a'), content: 'new' };
    await expect(writeAll([first, { path: at('b'), content: failing() }])).rejects.toThrow(
      'interrupted',
    );
    expect(await refusal(writeAll([first, { path: at('no/b'), content: '' }]))).toContain(
      'no such',
    );
    expect(await readdir(folder)).toEqual(['a']);
    expect(await readFile(at('a'), 'utf8')).toBe('old');

    await writeAll([first, { path: at('b'), content: ['x', 'y'] }]);
    expect(await readFile(at('a'), 'utf8')).toBe('new');
    expect(await readFile(at('b'), 'utf8')).toBe('xy');
  });

  it('writes through a link, and lets only the owner read it', async () => {
    await writeFile(at('a'), 'old', { mode: 0o644 });
    await symlink(at('a'), at('link'));
    await writeAll([{ path: at('link'), content: 'new' }]);
    expect(await readFile(at('a'), 'utf8')).toBe('new');
    expect((await lstat(at('link'))).isSymbolicLink()).toBe(true);
    expect((await stat(at('a'))).mode & 0o777).toBe(0o600);
  });

  it('checks paths beforehand, and leaves nothing behind', async () => {
    await writeFile(at('in'), 'id');
    await checkWritable([at('a'), undefined], [at('in')]);
    expect(await refusal(checkWritable([at('no/a')]))).toContain('no such file or folder');
    expect(await refusal(checkWritable([at('in/a')]))).toContain('not a folder');
    expect(await refusal(checkWritable([folder]))).toContain('is a folder');
    expect(await refusal(checkWritable([at('a'), `${folder}/./a`]))).toContain('another output');
    expect(await refusal(checkWritable([at('in')], [at('in')]))).toContain('also an input');
    expect(await readdir(folder)).toEqual(['in']);
  });
});
