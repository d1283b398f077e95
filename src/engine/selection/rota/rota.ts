import { InputError } from '../../input-error.js';
import { sum } from '../../numeric/statistics.js';
import { refineEquilibrium } from './refine.js';

const MOST_TURNS = 5000;
const NEGLIGIBLE = 1e-6;

/** One way to send the teams out for a period. */
export interface Turn {
  readonly chance: number;
  readonly routes: readonly number[];
  readonly sites: readonly number[];
}

export function checkRotaSize(routes: number, teams: number): void {
  let ways = 1;
  for (let k = 0; k < Math.min(teams, routes - teams); k++) ways *= (routes - k) / (k + 1);
  if (Math.round(ways) <= MOST_TURNS) return;
  throw new InputError(
    `There are more than ${MOST_TURNS} ways to send ${teams} teams along ${routes} routes. ` +
      'Join some routes, or count teams that travel in the same week as one.',
  );
}

function* combinations(size: number, count: number, from = 0): Generator<number[]> {
  if (count === 0) {
    yield [];
    return;
  }
  for (let first = from; first <= size - count; first++) {
    for (const rest of combinations(size, count - 1, first + 1)) yield [first, ...rest];
  }
}

/**
 * The chances with which to send `teams` along different `routes`, each a set of sites. A site loses
 * its need in a period without a visit. The greatest expected loss is made as small as it can be,
 * then the next greatest, and so on.
 */
export async function planRota(
  needs: readonly number[],
  routes: readonly (readonly number[])[],
  teams: number,
): Promise<Turn[]> {
  checkRotaSize(routes.length, teams);
  const turns = Array.from(combinations(routes.length, Math.min(teams, routes.length)), (taken) => {
    return { routes: taken, sites: [...new Set(taken.flatMap((route) => routes[route]))] };
  });
  // A site with no need still breaks ties, as if it had a thousandth of the greatest.
  const greatest = Math.max(1, ...needs);
  const defender = needs.map((need) => ({
    covered: 0,
    uncovered: -Math.max(need / greatest, 1e-3),
  }));
  const schedules = turns.map(({ sites }) => sites);
  const { mix } = await refineEquilibrium({ defender, schedules });
  const used = turns
    .map((turn, j) => ({ ...turn, chance: mix[j] }))
    .filter(({ chance }) => chance > NEGLIGIBLE);
  const total = sum(used.map(({ chance }) => chance));
  return used.map((turn) => ({ ...turn, chance: turn.chance / total }));
}
