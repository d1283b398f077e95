import { rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { restingValues } from '../bandit/policy-system.js';

/**
 * Sites whose people are of a few kinds, followed as numbers of people and not one by one. A cell is
 * a kind of person in a state at a site, and arrays of cells have shape [site][kind][state].
 */
export interface SiteWorld {
  readonly siteCount: number;
  /** Shape [site][kind]. */
  readonly arms: Arms;
  /** How many are in each cell at the start. */
  readonly people: Float64Array;
  /**
   * What a call adds to discounted engagement if no other follows. Summed over the calls of any
   * policy, with their own discount, it is exactly what that policy adds to calling nobody.
   */
  readonly worth: Float64Array;
}

export function siteWorld(world: Omit<SiteWorld, 'worth'>, discount: number): SiteWorld {
  const { stateCount: size, transitions } = world.arms;
  const resting = restingValues(world.arms, discount);
  const worth = resting.map((_, cell) => {
    const [arm, from] = [Math.floor(cell / size), cell % size];
    const [quiet, called] = [rowOffset(size, arm, 0, from), rowOffset(size, arm, 1, from)];
    let gain = 0;
    for (let to = 0; to < size; to++) {
      gain += (transitions[called + to] - transitions[quiet + to]) * resting[arm * size + to];
    }
    return gain;
  });
  return { ...world, worth };
}

export function cellsPerSite({ people, siteCount }: SiteWorld): number {
  return people.length / siteCount;
}

/** How many are expected in each cell a period later, when `called` of each are called. */
export function flow(
  { arms }: SiteWorld,
  people: Float64Array,
  called: Float64Array,
): Float64Array {
  const { stateCount: size, transitions } = arms;
  const next = new Float64Array(people.length);
  for (let cell = 0; cell < people.length; cell++) {
    const [arm, from] = [Math.floor(cell / size), cell % size];
    const [quiet, active] = [rowOffset(size, arm, 0, from), rowOffset(size, arm, 1, from)];
    for (let to = 0; to < size; to++) {
      next[arm * size + to] +=
        (people[cell] - called[cell]) * transitions[quiet + to] +
        called[cell] * transitions[active + to];
    }
  }
  return next;
}

/** For each site, the sum over its cells of `amounts` times a weight. */
export function bySite(
  world: SiteWorld,
  amounts: Float64Array,
  weightOf: (cell: number) => number = () => 1,
): Float64Array {
  const width = cellsPerSite(world);
  const totals = new Float64Array(world.siteCount);
  for (let cell = 0; cell < amounts.length; cell++) {
    totals[Math.floor(cell / width)] += amounts[cell] * weightOf(cell);
  }
  return totals;
}

/** What some calls add at each site. */
export function gainsOf(world: SiteWorld, called: Float64Array): Float64Array {
  return bySite(world, called, (cell) => world.worth[cell]);
}

/** Each site's mean reward, from 0 to 1. */
export function engagementOf(world: SiteWorld, people: Float64Array): Float64Array {
  const size = world.arms.stateCount;
  const sizes = bySite(world, people);
  const totals = bySite(world, people, (cell) => (cell % size) / (size - 1));
  return totals.map((total, site) => (sizes[site] > 0 ? total / sizes[site] : 0));
}
