import { tally } from '../../engine/evaluation/audit/operations.js';
import type { NamedTally, Operations, Tally } from '../../engine/evaluation/audit/operations.js';
import type { Noise } from './noise.js';
import { nameOf } from './viewer-groups.js';

/** Each count is a part of the one before, and takes its noise, so that the rates stay sensible. */
function noisyTally(exact: Tally, noise: Noise): Tally {
  const scale = noise.listings;
  const listed = noise.count(exact.listed, scale);
  const due = noise.most(exact.listed - exact.withdrawn, exact.listed, listed, scale);
  const attempted = noise.done(exact.attempted, exact.listed - exact.withdrawn, due, scale);
  const reached = noise.done(exact.reached, exact.attempted, attempted, scale);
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
  const reached = noise.done(people.reached, people.listed, listed);
  const completed = Math.min(enrolled, noise.rare(people.completed));
  const shown = noisyTally(total, noise);
  return {
    people: { enrolled, listed, reached: Math.min(reached, shown.reached), completed },
    total: shown,
    bySite: [],
    byCaller: [],
    byPeriod: [],
  };
}

/** Each has noise of its own, by which a site could seem to have done more than the whole program. */
export function within(total: Tally, site: NamedTally): NamedTally {
  const work = (['attempted', 'attempts', 'reached', 'presumed'] as const).map(
    (count) => [count, Math.min(site[count], total[count])] as const,
  );
  return { name: site.name, ...tally([{ ...site, ...Object.fromEntries(work) }]) };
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
