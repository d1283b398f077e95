import type { Environment } from '../../cooperative/environment.js';
import { addScaled } from '../../numeric/linear.js';
import { sum } from '../../numeric/statistics.js';
import { bySite, cellsPerSite, engagementOf, flow, gainsOf } from '../../simulation/site-world.js';
import type { SiteWorld } from '../../simulation/site-world.js';

/** How many periods a simulated season lasts. */
export const SEASON_LENGTH = 12;
/** What a site may be given, as multiples of its share by size. None is ever left without calls. */
export const LEVELS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3];
/** Brings a usual change in a site's engagement to about 1, for a network. */
const ENGAGEMENT_SCALE = 5;

/** Calls in a period, for each site. */
export type Split = Float64Array;

/** The problem of dividing a budget among sites. */
export interface Division {
  /** The sites as the model sees them. Every season starts from its people. */
  readonly usual: SiteWorld;
  /** Cells from the highest index down: the order in which a site's list takes them. */
  readonly order: Int32Array;
  /** The share of a cell that a cool-down leaves free to be called in a period. */
  readonly reach: number;
  readonly budget: number;
  readonly discount: number;
}

export function highestFirst(scores: Float64Array): Int32Array {
  return Int32Array.from(scores.keys()).sort((a, b) => scores[b] - scores[a] || a - b);
}

export function splitBySize({ usual, budget }: Division): Split {
  const sizes = bySite(usual, usual.people);
  const total = sum(sizes);
  return sizes.map((size) => (budget * size) / total);
}

/** Adds to `called`, going down the order, up to `room` at each site and `total` in all. */
function callDown(
  { usual, order, reach }: Division,
  people: Float64Array,
  room: Split,
  total = Infinity,
  called: Float64Array = new Float64Array(people.length),
): Float64Array {
  const width = cellsPerSite(usual);
  const left = room.slice();
  for (const cell of order) {
    const site = Math.floor(cell / width);
    const calls = Math.max(0, Math.min(reach * people[cell] - called[cell], left[site], total));
    called[cell] += calls;
    left[site] -= calls;
    total -= calls;
  }
  return called;
}

/** What a period's calls add to engagement, on average over a season with a fixed split. */
export function gainOfSplit(division: Division, season: SiteWorld, split: Split): number {
  let [people, total] = [season.people, 0];
  for (let period = 0; period < SEASON_LENGTH; period++) {
    const called = callDown(division, people, split);
    total += sum(gainsOf(season, called));
    people = flow(season, people, called);
  }
  return total / SEASON_LENGTH;
}

/** The calls that each site gets, on average, from one list for all with bounds on each site's part. */
export function splitOfOneList(
  division: Division,
  world: SiteWorld,
  least: Split,
  most: Split,
): Split {
  const split = new Float64Array(world.siteCount);
  const above = most.map((calls, site) => calls - least[site]);
  let people = world.people;
  for (let period = 0; period < SEASON_LENGTH; period++) {
    const called = callDown(division, people, least);
    callDown(division, people, above, division.budget - sum(least), called);
    addScaled(split, 1 / SEASON_LENGTH, bySite(world, called));
    people = flow(world, people, called);
  }
  return split;
}

/** Sites as agents that each ask for one of the levels. A state is the people in each cell. */
export function seasonEnvironment(
  division: Division,
  season: SiteWorld,
): Environment<Float64Array> {
  const sizes = splitBySize(division);
  const costs = LEVELS.map((level) => level - LEVELS[0]);
  const budget = division.budget * (1 - LEVELS[0]);
  const atFirst = engagementOf(season, season.people);
  return {
    start: () => season.people,
    observe(people) {
      const changes = engagementOf(season, people).map((now, site) => now - atFirst[site]);
      const observations = Float32Array.from(changes, (change) => ENGAGEMENT_SCALE * change);
      return { observations, costs, sizes, budget };
    },
    step(people, actions) {
      const split = sizes.map((size, site) => size * LEVELS[actions[site]]);
      const called = callDown(division, people, split);
      return {
        state: flow(season, people, called),
        rewards: gainsOf(season, called),
        ended: false,
      };
    },
  };
}

/** Whole calls that add up to `total`, in proportion to a split, and at least one for each site. */
export function wholeCalls(split: Split, total: number): Split {
  const extra = split.map((calls) => Math.max(0, (calls * total) / sum(split) - 1));
  const scale = (total - split.length) / (sum(extra) || 1);
  // Rounding the running sum loses no call.
  let before = 0;
  return extra.map((calls) => 1 - Math.round(before) + Math.round((before += scale * calls)));
}
