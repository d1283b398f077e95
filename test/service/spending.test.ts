import { expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { Spending } from '../../src/service/callable/spending.js';
import { DEFAULT_SETTINGS } from '../../src/service/programs/settings.js';

const COSTS = [0, 1, 0.3, 2.5];
const otherActions = [
  { name: 'text', cost: 0.3 },
  { name: 'visit', cost: 2.5 },
];
const SITES = ['North', 'South', 'East'];
const cost = (places) =>
  Math.round(100 * places.reduce((sum, { action }) => sum + COSTS[action], 0)) / 100;
const at = (places, site: string) => places.filter((place) => place.site === site);

it('makes room within every budget, floor, cap and trial arm, or changes nothing', () => {
  const answers = new Set<string>();
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed, 'spending');
    const pick = <T>(items: T[]) => items[Math.floor(random.uniform() * items.length)];
    const [floor, cap, inTrial] = [pick([0, 2]), pick([4, 9]), random.chance(0.3)];
    const rules = { groupBy: 'site', floor, cap, groups: [], routes: [], longestWait: null };
    const spending = new Spending({ ...DEFAULT_SETTINGS, budget: 9, otherActions }, rules);
    let held = [];
    for (let person = 0; person < 20; person++) {
      const site = pick(SITES);
      const place = {
        person,
        site,
        group: site,
        arm: inTrial ? pick([0, 1]) : null,
        action: pick([1, 1, 2, 3]),
      };
      const fits = cost([...held, place]) <= 9 && cost(at([...held, place], site)) <= cap;
      if (person < 12) {
        if (!fits) continue;
        spending.hold(place, { mayYield: person % 3 > 0 });
        held.push(place);
        continue;
      }
      const leaving = spending.holdInstead(place, () => true);
      answers.add(leaving ? `${Math.min(leaving.length, 2)} gave way` : 'refused');
      expect(leaving?.length === 0).toBe(fits);
      if (!leaving) continue;
      held = [...held.filter((other) => !leaving.includes(other)), place];
      expect(cost(held)).toBeLessThanOrEqual(9);
      expect(cost(at(held, site))).toBeLessThanOrEqual(cap);
      for (const other of leaving) {
        expect(other.person < 12 && other.person % 3 > 0 && other.arm === place.arm).toBe(true);
        if (other.site !== site) expect(cost(at(held, other.site!))).toBeGreaterThanOrEqual(floor);
      }
    }
  }
  expect([...answers].sort()).toEqual(['0 gave way', '1 gave way', '2 gave way', 'refused']);
});
