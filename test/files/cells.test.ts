import { describe, expect, it } from 'vitest';
import { isoDate } from '../../src/files/cells/dates.js';
import { parseDuration } from '../../src/files/cells/durations.js';
import { Ambiguity, CellError } from '../../src/files/cells/errors.js';
import { numberOf } from '../../src/files/cells/numbers.js';
import { parsePeriod } from '../../src/files/cells/periods.js';
import { parsePhone } from '../../src/files/cells/phones.js';
import { levelOf } from '../../src/files/cells/text.js';
import { parseTime } from '../../src/files/cells/times.js';
import { Zone } from '../../src/files/cells/zone.js';
import { firstDayOfWeek } from '../../src/engine/cohort/periods.js';

describe('numbers', () => {
  it.each([
    ['1.0', 1],
    ['12,5', 12.5],
    ['0,125', 0.125],
    ['.5', 0.5],
    ['1,234.5', 1234.5],
    ['1.234,5', 1234.5],
    ['1\u00a0234,5', 1234.5],
    ["1'234", 1234],
    ['1,20,000', 120000],
    ['1.234.567', 1234567],
    ['−3', -3],
    ['-0', 0],
    ['5E-02', 0.05],
    ['7%', 0.07],
    ['₹ 500', 500],
    ['४२', 42],
    ['৪২', 42],
    ['٤٢٫٥', 42.5],
    ['４２', 42],
    ['𝟜𝟚', 42],
  ])('%s is %d', (text, value) => expect(numberOf(text, undefined)).toBe(value));

  it.each([
    '',
    '-',
    '1-5',
    '3+',
    '1 2',
    '1,2,3',
    '1.2.3',
    '0x10',
    'Infinity',
    '1e999',
    'e5',
    '12 kg',
    '10²',
  ])('%j is no number', (text) => expect(numberOf(text, 'point')).toBeUndefined());

  it('needs the mark for 1,234 and 1.234', () => {
    expect(() => numberOf('1,234', undefined)).toThrow(Ambiguity);
    expect([numberOf('1,234', 'point'), numberOf('1,234', 'comma')]).toEqual([1234, 1.234]);
    expect([numberOf('1.234', 'point'), numberOf('1.234', 'comma')]).toEqual([1.234, 1234]);
  });

  it.each([
    ['45', 45],
    ['29,9', 29.9],
    ['1:05', 65],
    ['00:01:05', 65],
    ['45s', 45],
    ['1 min 5 sec', 65],
    ['1899-12-30 00:00:45', 45],
    ['', null],
  ])('a call of %j lasts %j s', (text, seconds) => expect(parseDuration(text, 1)).toBe(seconds));

  it.each(['-1', 'long', '5 kg', '1772445600'])('%j is no length of a call', (text) =>
    expect(() => parseDuration(text, 1)).toThrow(CellError),
  );
});

describe('times', () => {
  const kolkata = new Zone('Asia/Kolkata');
  const clock = (text: string, zone = kolkata) =>
    new Date(parseTime(text, zone)?.at ?? NaN).toISOString().slice(0, 19);

  it.each([
    '2026-03-15 14:30:05',
    '2026-03-15T14:30:05.250',
    '2026-03-15T09:00:05Z',
    '2026-03-15 09:00:05 UTC',
    '2026-03-15T04:00:05-05:00',
    '2026-03-15 09:00:05+00',
    'Sun, 15 Mar 2026 09:00:05 +0000',
    'Sun, 15 Mar 2026 09:00:05 GMT',
    '15 Mar 2026 01:00:05 PST',
    'Sun Mar 15 2026 14:30:05 GMT+0530 (India Standard Time)',
    'Sun Mar 15 14:30:05 IST 2026',
    '14:30:05 IST 2026-03-15',
    '15/03/2026 2:30:05 PM',
    '3/15/26, 2:30:05\u202fp.m.',
    '15.03.2026 14:30:05',
    'March 15th, 2026 at 14:30:05',
    '15-MAR-26 14:30:05',
    '15 de marzo de 2026 14:30:05',
    '१५ मार्च २०२६ १४:३०:०५',
    '2026/3/15 14:30:05',
    '1773565205',
    '1773565205000',
    '1.773565205E+09',
    '46096.6042245370',
    '20260315143005',
    '20260315T090005Z',
  ])('%s', (text) => expect(clock(text)).toBe('2026-03-15T14:30:05'));

  it('knows midnight from noon', () => {
    expect(clock('5-Mar-2026 12:10 AM')).toBe('2026-03-05T00:10:00');
    expect(clock('5-Mar-2026 12:10 PM')).toBe('2026-03-05T12:10:00');
  });

  it('follows a change of the clocks', () => {
    const zone = new Zone('America/New_York');
    expect(clock('2026-03-08T06:59:59Z', zone)).toBe('2026-03-08T01:59:59');
    expect(clock('2026-03-08T07:00:00Z', zone)).toBe('2026-03-08T03:00:00');
  });

  it("takes a zone's letters as the program's own where they fit it", () => {
    expect(clock('2026-03-15 14:30:05 EAT', new Zone('Africa/Nairobi'))).toBe(
      '2026-03-15T14:30:05',
    );
  });

  it.each([
    '2026-02-29',
    '2026-02-30 10:00:00',
    '2026-13-01',
    '31/31/2026',
    '2026-03-15 25:00',
    'soon',
    '15 March',
    '1970-01-01',
    '2026-03-15 14:30 WAT',
    '14:30',
    '0',
    '2026-03-15 14:30 +99:00',
  ])('%j is refused', (text) => expect(() => parseTime(text, kolkata)).toThrow(CellError));

  it('has no doubt where both orders agree', () => {
    expect(clock('05/05/2026')).toBe('2026-05-05T00:00:00');
    expect(() => parseTime('05/03/2026', kolkata)).toThrow(Ambiguity);
  });
});

describe('periods', () => {
  const weekOf = (text: string, startDay = 1) => {
    const calendar = { kind: 'weeks', startDay } as const;
    return isoDate(firstDayOfWeek(parsePeriod(text, calendar, '--start'), calendar));
  };

  it.each([
    ['2026-W01', '2025-12-29'],
    ['2026w53', '2026-12-28'],
    ['Week 7, 2026', '2026-02-09'],
    ['2027-01-03', '2026-12-28'],
    ['2027-01-04', '2027-01-04'],
    ['46086', '2026-03-02'],
  ])('%s is the week of %s', (text, monday) => expect(weekOf(text)).toBe(monday));

  it('starts weeks on the day given', () => {
    expect(weekOf('2026-03-08', 7)).toBe('2026-03-08');
    expect(weekOf('2026-W10', 7)).toBe('2026-03-01');
  });

  it('names the flag when it refuses', () => {
    expect(parsePeriod('-3', { kind: 'integers' }, '--start')).toBe(-3);
    expect(() => weekOf('2025-W53')).toThrow(/^--start "2025-W53" is not a week/);
    expect(() => weekOf('3')).toThrow(/is a number, but periods here are weeks/);
    expect(() => weekOf('202607')).toThrow(/could be a week, a month or a number/);
  });
});

describe('phones', () => {
  it.each([
    '+12025550101',
    '12025550101',
    '12025550101.0',
    '1.2025550101E+10',
    '+1 (202) 555-0101',
    '0012025550101',
    'tel:+12025550101',
    '12,025,550,101',
    '+१२०२५५५०१०१',
  ])('%s has one stored form', (text) => expect(parsePhone(text)).toBe('+12025550101'));

  it('adds a country only if it is told one', () => {
    expect(parsePhone('98765 43210')).toBe('9876543210');
    for (const text of ['9876543210', '09876543210', '919876543210']) {
      expect(parsePhone(text, 'in')).toBe('+919876543210');
    }
  });

  it('reports lost digits', () => expect(() => parsePhone('1.20256E+10')).toThrow(/lost digits/));
});

describe('levels', () => {
  it.each([
    ['Some College', ' some\u00a0 COLLEGE '],
    ['30-34', '30 – 34'],
    ['Zoé', 'Zoe\u0301'],
    ['Hindi', 'Ｈｉｎｄｉ'],
    ['TRUE', 'Yes'],
  ])('%j and %j are one', (a, b) => expect(levelOf(a)).toBe(levelOf(b)));

  it.each([
    ['A+', 'A-'],
    ['<5', '>5'],
    ['मल', 'माल'],
    ['1 2', '12'],
  ])('%j and %j are two', (a, b) => expect(levelOf(a)).not.toBe(levelOf(b)));
});
