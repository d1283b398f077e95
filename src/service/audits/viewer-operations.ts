import { tally } from '../../engine/evaluation/audit/operations.js';
import type { NamedTally, Operations, Tally } from '../../engine/evaluation/audit/operations.js';
import type { Noise } from './noise.js';
import { nameOf } from './viewer-groups.js';

/** Each count is a part of the one before, and takes its noise, so that the rates stay sensible. */
function noisyTally(exact: Tally, noise: Noise): Tally {
  const scale = noise.listings;
  const listed = noise.count(exact.listed, scale);
  const due = noise.most(exact.listed - exact.withdrawn, exact.listed, listed, scale);
  // A shortfall is never hidden for being small, or a site would seem to have made every call.
  const less = (whole: number, shortfall: number): number =>
    Math.max(0, whole - noise.count(shortfall, scale));
  const attempted = less(due, exact.listed - exact.withdrawn - exact.attempted);
  const reached = less(attempted, exact.attempted - exact.reached);
  const attempts = attempted + noise.rare(exact.attempts - exact.attempted, scale);
  const presumed = Math.min(reached, noise.rare(exact.presumed, scale));
  return tally([{ listed, withdrawn: listed - due, attempted, attempts, reached, presumed }]);
}

/** Totals alone. `enrolled` is the count that the viewer is given elsewhere. */
export function viewerOperations(
  { people, total }: Operations,
  enrolled: number,
  noise: Noise,
): Operations {
  const listed = Math.min(enrolled, noise.count(people.listed));
  return {
    people: {
      enrolled,
      listed,
      reached: noise.most(people.reached, people.listed, listed),
      completed: Math.min(enrolled, noise.rare(people.completed)),
    },
    total: noisyTally(total, noise),
    bySite: [],
    byCaller: [],
    byPeriod: [],
  };
}

/** The work at the sites that are large enough to be shown. */
export function viewerSites(
  { bySite }: Operations,
  sites: readonly string[],
  noise: Noise,
): NamedTally[] {
  return sites.map((name) => {
    const exact = bySite.find((site) => nameOf(site.name) === name);
    // A site with no listings has no tally, and to leave it out would say so.
    return { name, ...noisyTally(exact ?? tally([]), noise) };
  });
}
