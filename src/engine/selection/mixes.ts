import { Random } from '../numeric/random.js';
import { sum } from '../numeric/statistics.js';

const MIX_COUNT = 256;

/** A group's plan before exploration. Arrays are by action, and 0 stands for none. */
export interface Spending {
  /** How many people have each action. */
  readonly held: readonly number[];
  /** In whole units. */
  readonly prices: readonly number[];
  readonly capacity: number;
  /** The actions that can be given, apart from none. */
  readonly offered: readonly number[];
}

/**
 * One way to explore, in head counts by action. So many holders of each action are released into a
 * pool with everyone who has none, and so many of each action are then dealt out among the pool.
 */
export interface Mix {
  readonly released: readonly number[];
  readonly dealt: readonly number[];
}

/**
 * Counts go as 1/√cost, which makes the summed variance of the actions' effects least. Some of the
 * pool are always left alone, since every action is compared with doing nothing.
 */
function deal(
  { prices, offered }: Spending,
  units: number,
  pool: number,
  random: Random,
): number[] {
  const roots = sum(offered.map((action) => Math.sqrt(prices[action])));
  const wanted = offered.map((action) => units / roots / Math.sqrt(prices[action]));
  const most = (pool * offered.length) / (offered.length + 1);
  const scale = Math.min(1, most / (sum(wanted) || 1));
  const dealt = prices.map(() => 0);
  let room = units;
  let places = Math.floor(most + random.uniform());
  const give = (action: number, count: number): void => {
    const given = Math.min(count, places, Math.floor(room / prices[action]));
    dealt[action] += given;
    places -= given;
    room -= given * prices[action];
  };
  const turns = random.sample(offered.length);
  for (const k of turns) give(offered[k], Math.floor(scale * wanted[k] + random.uniform()));
  for (const k of turns) give(offered[k], Infinity);
  dealt[0] = pool - sum(dealt);
  return dealt;
}

/**
 * Equally likely mixes, each within the budget, that on average spend the share `explore` of it at
 * random. Rounding is settled here, and not by the draw, so that chances can be worked out exactly.
 */
export function mixesFor(spending: Spending, explore: number): Mix[] {
  const { held, prices, capacity, offered } = spending;
  const none = held.map((count, action) => (action === 0 ? count : 0));
  const still = { released: none, dealt: none };
  if (explore === 0 || offered.length === 0) return [still];

  const dearest = Math.max(...offered.map((action) => prices[action]));
  const slack = capacity - sum(held.map((count, action) => count * prices[action]));
  // Where the share would never buy the dearest action, a larger one is spent less often.
  const share = Math.max(explore, dearest / capacity);
  const random = new Random('mixes');
  return Array.from({ length: MIX_COUNT }, (_, k) => {
    if (k >= (MIX_COUNT * explore) / share) return still;
    const released = held.map((count, action) =>
      action === 0 ? count : Math.floor(share * count + random.uniform()),
    );
    const freed = sum(released.map((count, action) => count * prices[action]));
    const spare = slack < dearest ? slack : Math.min(slack, Math.ceil(share * slack));
    return { released, dealt: deal(spending, freed + spare, sum(released), random) };
  });
}

/** The chance of ending with each action, shape [action held][action]. */
export function chancesUnder(mixes: readonly Mix[], held: readonly number[]): number[][] {
  return held.map((count, own) =>
    held.map((_, action) => {
      let total = 0;
      for (const { released, dealt } of mixes) {
        const pooled = released[own] / (count || 1);
        if (action === own) total += 1 - pooled;
        if (pooled > 0) total += (pooled * dealt[action]) / sum(released);
      }
      return total / mixes.length;
    }),
  );
}
