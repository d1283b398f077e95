import { armSize, emptyArms } from '../../bandit/arms.js';
import { everyoneAt } from '../../cohort/transitions.js';
import type { DynamicsModel } from '../../contracts/model.js';
import { membersOf } from '../../evaluation/groups.js';
import { addScaled } from '../../numeric/linear.js';
import { sum } from '../../numeric/statistics.js';
import { beliefs } from '../../planners/belief.js';
import { siteWorld } from '../../simulation/site-world.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import type { SiteSample } from './sites.js';

/** Where each kind starts and ends in a site's ranking. They are finest where the calls go. */
const EDGES = [0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.65, 1];

/**
 * The sites as the model sees them after `period`, with each one's ranking cut into kinds, and each
 * cell's mean index. `sizes` are the numbers of people that the sample stands for.
 */
export function worldOfModel(
  model: DynamicsModel,
  { cohort, site }: SiteSample,
  sizes: readonly number[],
  { period, discount }: { period: number; discount: number },
): { world: SiteWorld; indices: Float64Array } {
  const size = cohort.stateCount;
  const now = everyoneAt(cohort, period);
  const theirArms = model.transitions(cohort, now);
  const theirIndices = model.indices(cohort, now, discount).indices;
  const theirStates = beliefs(cohort, theirArms, period);
  const part = (all: Float64Array, at: number, width = size): Float64Array =>
    all.subarray(at * width, (at + 1) * width);
  const keenness = cohort.ids.map((_, person) => sum(part(theirIndices, person)));

  const kinds = EDGES.length - 1;
  const arms = emptyArms(sizes.length * kinds, size);
  const [people, indices] = [0, 1].map(() => new Float64Array(sizes.length * kinds * size));
  membersOf(site, sizes.length).forEach((members, k) => {
    const ranked = members.sort((a, b) => keenness[b] - keenness[a] || a - b);
    for (let kind = 0, arm = k * kinds; kind < kinds; kind++, arm++) {
      // Someone who straddles an edge is shared between two kinds, so none is ever empty.
      const [from, to] = [EDGES[kind] * ranked.length, EDGES[kind + 1] * ranked.length];
      for (let rank = Math.floor(from); rank < to; rank++) {
        const present = Math.min(rank + 1, to) - Math.max(rank, from);
        const [person, share, width] = [ranked[rank], present / (to - from), armSize(size)];
        addScaled(
          part(arms.transitions, arm, width),
          share,
          part(theirArms.transitions, person, width),
        );
        addScaled(part(indices, arm), share, part(theirIndices, person));
        addScaled(
          part(people, arm),
          (present * sizes[k]) / ranked.length,
          part(theirStates, person),
        );
      }
    }
  });
  return { world: siteWorld({ siteCount: sizes.length, arms, people }, discount), indices };
}
