import type { Advised } from '../../cooperative/advice.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { bySite, engagementOf, flow, gainsOf } from '../../simulation/site-world.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import { CELLS } from './advisor-log.js';

/** Advisors whose lists differ in less than this share of their calls give the same advice. */
const ALIKE = 0.05;
/** A change in a site's engagement of half this much makes another state for the tables. */
const ENGAGEMENT_STEP = 0.2;

/** The share of a site's calls that goes to each of its cells. */
type Mix = Float64Array;

/** Where a cell has too few people for its part, the rest is spread over those not yet called. */
function place(mix: Mix, calls: number, people: Float64Array): Float64Array {
  const placed = mix.map((share, cell) => Math.min(share * calls, people[cell]));
  const spill = (calls - sum(placed)) / (sum(people) - sum(placed) || 1);
  return placed.map((count, cell) => count + spill * (people[cell] - count));
}

/** Moves people between a tier's two states, by about as much as chance would. */
function jostled(people: Float64Array, random: Random): Float64Array {
  const moved = people.slice();
  for (let cell = 0; cell < people.length; cell += 2) {
    const total = people[cell] + people[cell + 1];
    const spread = Math.sqrt((people[cell] * people[cell + 1]) / (total || 1));
    moved[cell] = Math.min(total, Math.max(0, people[cell] + spread * random.normal()));
    moved[cell + 1] = total - moved[cell];
  }
  return moved;
}

/**
 * Sites as agents, each of which calls `share` of its people and chooses how to mix them: as one of
 * the advisors would, or all from one cell. `mixes` has shape [advisor][site]. A reward is what a
 * call adds, on average.
 */
export function advisedSites(
  world: SiteWorld,
  mixes: readonly (readonly Mix[])[],
  share: number,
): Advised<Float64Array> {
  const calls = bySite(world, world.people).map((size) => share * size);
  const single = Array.from({ length: CELLS }, (_, cell) =>
    new Float64Array(CELLS).map((_, k) => +(k === cell)),
  );
  const menus = Array.from(calls, (_, site) => [...mixes.map((bySite) => bySite[site]), ...single]);
  const distance = (a: Mix, b: Mix): number =>
    sum(a.map((part, cell) => Math.abs(part - b[cell]))) / 2;
  const advice = menus.map((menu) =>
    mixes.map((_, d) => menu.findIndex((mix) => distance(mix, menu[d]) < ALIKE)),
  );
  const toDisengaged = menus.map((menu) =>
    menu.map((mix) => sum(mix.filter((_, cell) => cell % 2 === 0))),
  );
  // Each site has its own calls, so no choice takes anything from another.
  const limits = { costs: menus[0].map(() => 0), budget: Infinity };
  const atFirst = engagementOf(world, world.people);

  return {
    advisorCount: mixes.length,
    advise: () => advice,
    others(actions) {
      const own = Float32Array.from(toDisengaged, (shares, site) => shares[actions[site]]);
      const total = sum(own);
      return own.map((part) => (total - part) / (own.length - 1));
    },
    start: (random) => jostled(world.people, random),
    observe(people) {
      const changes = engagementOf(world, people).map((now, site) => now - atFirst[site]);
      return {
        ...limits,
        observations: Float32Array.from(changes, (change) => change / ENGAGEMENT_STEP),
      };
    },
    step(people, actions, random) {
      const called = new Float64Array(people.length);
      menus.forEach((menu, site) => {
        const own = people.subarray(site * CELLS, (site + 1) * CELLS);
        called.set(place(menu[actions[site]], calls[site], own), site * CELLS);
      });
      const rewards = gainsOf(world, called).map((gain, site) => gain / calls[site]);
      return { state: jostled(flow(world, people, called), random), rewards, ended: false };
    },
  };
}
