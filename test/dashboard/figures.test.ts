import i18next from 'i18next';
import { beforeAll, expect, it, vi } from 'vitest';
import { perHundred, signed, significant } from '../../dashboard/src/charts/theme.js';
import { formatCount, formatPercent } from '../../dashboard/src/i18n/format.js';

vi.mock('../../dashboard/src/i18n/i18n.js', () => ({ ENGLISH: 'en' }));

beforeAll(() => i18next.init({ lng: 'en' }));

it('never writes a negative zero', () => {
  const formats = [formatCount, formatPercent, significant, signed, perHundred];
  const values = [-0, -1e-17, -0.00004, -0.0004, -0.004, -0.04, -0.4];
  const texts = values.flatMap((value) => [
    ...formats.map((format) => format(value)),
    formatPercent(value, 1),
  ]);
  expect(texts.filter((text) => /^[-−][0.]+%?$/.test(text))).toEqual([]);
  expect([formatPercent(-0.006), formatCount(-0.004)]).toEqual(['-1%', '-0.004']);
});

it('rounds away decimals, and never whole people', () => {
  expect([1055, -20_449.6, 99.96, 0.012345].map((value) => significant(value))).toEqual([
    '1,055',
    '−20,450',
    '100',
    '0.0123',
  ]);
  expect(significant(105, 2)).toBe('105');
});
