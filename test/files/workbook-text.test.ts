import fc from 'fast-check';
import { readSheet } from 'read-excel-file/node';
import { expect, it } from 'vitest';
import { toXlsx } from '../../src/files/export.js';
import { bufferSource } from '../../src/files/source.js';
import { gridsOf } from '../../src/files/tables/grids.js';
import { readPeople } from './helpers.js';

const workbookOf = (ids: string[]) => toXlsx({ columns: ['id'], rows: ids.map((id) => [id]) });

async function expectKept(ids: string[]): Promise<void> {
  const file = await workbookOf(ids);
  expect((await readSheet(file, { trim: false })).flat()).toEqual(['id', ...ids]);
  const [grid] = await gridsOf(bufferSource('ids.xlsx', file), {});
  expect([...grid.rows()].flatMap(({ cells }) => cells.flat())).toEqual(['id', ...ids]);
}

it('keeps apart ids that differ by a replacement character', async () => {
  expect((await readPeople(await workbookOf(['A1', 'A\ufffd1']))).ids).toEqual(['A1', 'A\ufffd1']);
});

it('keeps every code point, for another reader and for its own', async () => {
  const runs = Array.from({ length: 0x110000 / 64 }, (_, run) =>
    String.fromCodePoint(...Array.from({ length: 64 }, (_, i) => 64 * run + i)),
  );
  await expectKept(runs);
});

it('keeps the names that every JavaScript object has', () =>
  expectKept(Object.getOwnPropertyNames(Object.prototype)));

it('keeps any mixture of escapes and awkward characters', () => {
  const pieces = ['_', 'x', '_x', '_X', '0041', '005F', '_x0041', '_x000d_', '&amp;', '<', ']]>'];
  const characters = [...' \t\r\n\0\x01\x7f\x85\u2028\ufeff\ufffd\ufffe\uffff\u{1fffe}😀A'];
  const unit = fc.constantFrom(...pieces, ...characters, '\ud83d', '\ude00');
  const ids = fc.array(fc.string({ unit, minLength: 1 }), { minLength: 50, maxLength: 100 });
  return fc.assert(fc.asyncProperty(ids, expectKept), { seed: 1, numRuns: 40 });
});
