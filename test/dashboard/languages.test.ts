import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { createInstance } from 'i18next';
import { describe, expect, it, vi } from 'vitest';
import { reasonText } from '../../dashboard/src/calls/reason.js';
import { reasonText as serviceText } from '../../src/engine/selection/reason.js';

// That module sets up the browser's language.
vi.mock('../../dashboard/src/i18n/i18n.js', () => ({ ENGLISH: 'en' }));

const FOLDER = 'dashboard/src/i18n/languages';
const read = (name: string) => JSON.parse(readFileSync(`${FOLDER}/${name}`, 'utf8'));

/** Each message's key and blanks. A language may have more or fewer plural forms than English. */
function blanksOf(words: object, prefix = ''): string[] {
  return Object.entries(words).flatMap(([key, value]) => {
    if (typeof value !== 'string') return blanksOf(value, `${prefix}${key}.`);
    if (/_(zero|one|two|few|many)$/.test(key)) return [];
    return `${prefix}${key} ${value.match(/{{\w+}}/g)?.sort()}`;
  });
}

describe('The language files', () => {
  it.each(readdirSync(FOLDER).filter((name) => name !== 'en.json'))(
    '%s has every message, with the same blanks',
    (name) => {
      expect(blanksOf(read(name)).sort()).toEqual(blanksOf(read('en.json')).sort());
    },
  );

  it('give a reason in English word for word as the service does', async () => {
    const t = await createInstance().init({
      lng: 'en',
      resources: { en: { translation: read('en.json') } },
    });
    const chance = fc.double({ min: 0, max: 1, noNaN: true });
    const reasons = fc.record({
      recent: fc.record({
        kind: fc.constantFrom('new', 'unseen', 'missed', 'partly', 'listened'),
        periods: fc.integer({ min: 1, max: 4 }),
      }),
      ground: fc.oneof(
        fc.record({
          kind: fc.constantFrom(
            'promised',
            'random',
            'turn',
            'least-engaged',
            'ranked',
            'unproven',
          ),
        }),
        fc.record({
          kind: fc.constantFrom('listening', 'engagement'),
          without: chance,
          with: chance,
        }),
      ),
    });
    const same = fc.property(reasons, fc.constantFrom(1, 2), (reasonParts, action) => {
      expect(reasonText(t, { reasonParts, action, period: '2026-03-02' })).toBe(
        serviceText(reasonParts, 'week', action),
      );
      expect(reasonText(t, { reasonParts, action, period: '7' })).toBe(
        serviceText(reasonParts, 'period', action),
      );
    });
    fc.assert(same, { seed: 1, numRuns: 300 });
  });
});
