import type { Feature } from '../cohort/people.js';
import type { Random } from '../numeric/random.js';

const CATEGORIES: Record<string, Record<string, number>> = {
  site: { riverside: 0.4, hilltown: 0.3, lakeview: 0.2, 'old market': 0.1 },
  schooling: { primary: 0.3, secondary: 0.35, college: 0.2, unschooled: 0.15 },
  language: { hindi: 0.5, marathi: 0.3, bengali: 0.15, english: 0.05 },
  phone_owner: { self: 0.65, husband: 0.25, family: 0.1 },
  preferred_time: { morning: 0.3, midday: 0.2, afternoon: 0.2, evening: 0.3 },
};
const BLANK_SHARE = 0.02;

/** Made-up features of mothers in a phone-based health program. */
export function madeUpFeatures(count: number, random: Random): Feature[] {
  const numbers = (name: string, draw: (person: number) => number): Feature => ({
    kind: 'number',
    name,
    values: new Float64Array(count).map((_, i) => (random.chance(BLANK_SHARE) ? NaN : draw(i))),
  });
  const ages = new Float64Array(count).map(() =>
    Math.round(18 + Math.abs(7 + 4 * random.normal())),
  );
  const categories = Object.entries(CATEGORIES).map(([name, shares]): Feature => {
    const chances = Object.values(shares);
    const codes = new Int32Array(count).map(() => random.category(chances));
    return { kind: 'category', name, levels: Object.keys(shares), codes };
  });
  return [
    numbers('age', (person) => ages[person]),
    numbers('children', (person) => random.integer(1 + (ages[person] - 16) / 4)),
    numbers('weeks_pregnant', () => 6 + random.integer(30)),
    ...categories,
  ];
}
