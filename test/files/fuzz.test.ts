import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { DateTime } from 'luxon';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/engine/input-error.js';
import { Random } from '../../src/engine/numeric/random.js';
import { parseDuration } from '../../src/files/cells/durations.js';
import { CellError } from '../../src/files/cells/errors.js';
import { numberOf } from '../../src/files/cells/numbers.js';
import { parseDated } from '../../src/files/cells/periods.js';
import { parsePhone } from '../../src/files/cells/phones.js';
import { levelOf, parseText } from '../../src/files/cells/text.js';
import { parseTime } from '../../src/files/cells/times.js';
import { Zone } from '../../src/files/cells/zone.js';
import { toCsv, toExcelCsv, toXlsx } from '../../src/files/export.js';
import { IdList } from '../../src/files/id-list.js';
import { lines, read, readPeople, trickle } from './helpers.js';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const runs = (numRuns: number) => ({ seed: SEED, numRuns });
const textOf = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });

describe('cells', () => {
  const zone = new Zone('Asia/Kolkata');

  it('are read or refused, whatever they hold', () => {
    const soup = textOf(
      ...'0123456789-/.,:+ eTWZ%(',
      '2026',
      '03',
      'Mar',
      'pm',
      'GMT',
      '४',
      '²',
      '\0',
    );
    const parsers = [
      (text: string) => numberOf(text, 'comma'),
      (text: string) => parseTime(text, zone)?.at,
      (text: string) => Object.values(parseDated(text, zone, {}) ?? {})[0],
      (text: string) => parseDuration(text, 1),
      (text: string) => Number(parsePhone(text, 'IN')),
    ];
    const property = fc.property(fc.oneof(soup, fc.string({ unit: 'binary' })), (text) => {
      for (const parse of parsers) {
        try {
          expect(Number.isFinite(parse(text) ?? 0)).toBe(true);
        } catch (error) {
          if (!(error instanceof CellError)) throw error;
        }
      }
    });
    fc.assert(property, runs(4000));
  });

  it('give back the numbers that Intl wrote', () => {
    const styles = [
      ['en-US', 'point'],
      ['en-IN', 'point'],
      ['de-DE', 'comma'],
      ['fr-FR', 'comma'],
      ['de-CH', 'point'],
      ['mr-IN', 'point'],
      ['bn-BD', 'point'],
      ['ar-EG', 'point'],
      ['sv-SE', 'comma'],
    ] as const;
    const property = fc.property(
      fc.integer(),
      fc.integer({ min: 0, max: 3 }),
      fc.constantFrom(...styles),
      (whole, places, [locale, mark]) => {
        const value = whole / 10 ** places;
        expect(numberOf(value.toLocaleString(locale), mark)).toBe(value);
      },
    );
    fc.assert(property, runs(1500));
  });

  it('give back the times that luxon wrote', () => {
    const writers: ((time: DateTime) => string | null)[] = [
      (time) => time.setZone('America/St_Johns').toISO(),
      (time) => time.setZone('Pacific/Auckland').toRFC2822(),
      (time) => time.toHTTP(),
      (time) => time.toSQL({ includeOffset: false }),
      (time) => time.toFormat('yyyy-MM-dd HH:mm:ss'),
      (time) => time.toFormat('d/M/yy h:mm:ss a'),
      (time) => time.toFormat('cccc, MMMM d, yyyy HH:mm:ss'),
      ...['fr', 'pt', 'es', 'sw', 'hi'].map(
        (locale) => (time: DateTime) => time.toFormat('d MMM yyyy HH:mm:ss', { locale }),
      ),
      (time) => time.toFormat('d MMM yyyy HH:mm:ss', { locale: 'en-GB' }),
    ];
    const seconds = fc.integer({ min: 1e9, max: 2e9 });
    const property = fc.property(seconds, fc.constantFrom(...writers), (at, write) => {
      const time = DateTime.fromSeconds(at, { zone: 'Asia/Kolkata', locale: 'en' });
      expect(parseTime(write(time) ?? '', zone, { dateOrder: 'day-first' })?.at).toBe(
        1000 * (at + 19_800),
      );
    });
    fc.assert(property, runs(1500));
  });

  it('keep a level as it is, once folded', () => {
    const property = fc.property(textOf(...'aAİßΣ .-/1१é\u0301\u00a0\u200d'), (text) => {
      expect(levelOf(levelOf(text))).toBe(levelOf(text));
    });
    fc.assert(property, runs(2000));
  });
});

it('finds ids as a plain list would', () => {
  const property = fc.property(
    fc.array(textOf('a', 'b', 'आ'), { maxLength: 300, size: 'max' }),
    fc.boolean(),
    (ids, sorted) => {
      const list = new IdList();
      const distinct = [...new Set(sorted ? ids.sort() : ids)];
      expect(ids.map((id) => list.add(id))).toEqual(ids.map((id) => distinct.indexOf(id)));
      expect(distinct.map((id) => list.positionOf(id))).toEqual([...distinct.keys()]);
      expect(list.positionOf('c')).toBeUndefined();
    },
  );
  fc.assert(property, runs(100));
});

describe('files', () => {
  const name = textOf(...'aé€आ,;|"\'=+-@ \t\n').map((text) => parseText(text));
  const rows = fc
    .array(name, { minLength: 1, maxLength: 6 })
    .map((names) => names.map((text, i) => [`B${i}`, text]));
  const readBack = async (source: Parameters<typeof readPeople>[0]) =>
    (await readPeople(source)).people.map(({ id, name }) => [id, name]);

  it('mean the same however they were saved and however they arrive', async () => {
    const saving = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      newline: fc.constantFrom('\n', '\r\n', '\r'),
      quotes: fc.boolean(),
      encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be'),
      gzip: fc.boolean(),
      piece: fc.integer({ min: 1, max: 50 }),
    });
    const unguarded = rows.filter((all) => all.every(([, text]) => !/^['=]/.test(text ?? '')));
    const property = fc.asyncProperty(
      unguarded,
      saving,
      async (all, { encoding, gzip, piece, ...style }) => {
        const bytes = iconv.encode(Papa.unparse([['id', 'name'], ...all], style), encoding, {
          addBOM: true,
        });
        expect(await readBack(trickle(gzip ? gzipSync(bytes) : bytes, piece))).toEqual(all);
      },
    );
    await fc.assert(property, runs(300));
  });

  it('survive export and import', async () => {
    const property = fc.asyncProperty(
      rows,
      fc.constantFrom(toCsv, toExcelCsv, toXlsx),
      async (all, write) => {
        expect(await readBack(await write({ columns: ['id', 'name'], rows: all }))).toEqual(all);
      },
    );
    await fc.assert(property, runs(200));
  });

  it('are read, or refused by name, however they were damaged', async () => {
    const random = new Random('damage', SEED);
    const register = lines(
      'id,phone,status,enrolled_on,age',
      'B1,+12025550101,active,13/01/2026,"1,5"',
      'B2,,moved,,3',
    );
    const calls = lines('phone,date,time,reached', '+12025550101,2026-03-09,10:00,yes');
    const samples = [
      ['beneficiaries', register],
      ['beneficiaries', gzipSync(register)],
      [
        'beneficiaries',
        await toXlsx({
          columns: ['id', 'age'],
          rows: [
            ['B1', 3],
            ['B2', 4],
          ],
        }),
      ],
      [
        'history',
        lines('id,period,state,action,propensity', 'B1,2026-W10,1,0,0.5', 'B2,2026-03-09,0,1,'),
      ],
      ['history', lines('id,2026-03-02,2026-03-09,action 2026-03-02', 'B1,1,0,1')],
      [
        'listening',
        lines('id,start,end', 'B1,2026-03-02T10:00:00Z,1772445700', 'B2,3/13/26 1:00 PM,'),
      ],
      ['calls', calls],
    ] as const;
    const outcomes = { read: 0, refused: 0 };
    for (let trial = 0; trial < 1500; trial++) {
      const [kind, sample] = samples[trial % samples.length];
      const bytes = [...Buffer.from(sample)];
      for (let cuts = 1 + random.integer(3); cuts > 0; cuts--) {
        const byte = random.chance(0.7) ? bytes[random.integer(bytes.length)] : random.integer(256);
        bytes.splice(
          random.integer(bytes.length),
          random.integer(3),
          ...(random.chance(0.7) ? [byte] : []),
        );
      }
      const states = kind === 'listening' ? {} : { history: 'id,2026-W10\nB1,1' };
      try {
        await read({ beneficiaries: register, ...states, [kind]: Buffer.from(bytes) });
        outcomes.read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^\w+\.csv.*\.$/);
        outcomes.refused++;
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
  });
});
