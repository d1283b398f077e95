import { inUnits } from './units.js';

/** The largest table, of items by units of budget, that is filled. */
const MAX_CELLS = 1 << 20;
const MAX_CORE = 200;
const BISECTIONS = 40;

/** `worth` has shape [item][action]; `prices` are by action, in whole units. */
interface Goods {
  readonly worth: Float64Array;
  readonly prices: readonly number[];
}

/** Gives `items` the best actions that `capacity` can buy, by dynamic programming. */
function packExactly(goods: Goods, items: number[], capacity: number, into: Uint8Array): void {
  const { worth, prices } = goods;
  const width = capacity + 1;
  const best = new Float64Array(width);
  const choice = new Uint8Array(items.length * width);
  items.forEach((item, i) => {
    const at = item * prices.length;
    for (let room = capacity; room > 0; room--) {
      let most = best[room];
      for (let action = 1; action < prices.length; action++) {
        if (prices[action] > room) continue;
        const total = best[room - prices[action]] + (worth[at + action] - worth[at]);
        if (total <= most) continue;
        most = total;
        choice[i * width + room] = action;
      }
      best[room] = most;
    }
  });
  for (let i = items.length - 1, room = capacity; i >= 0; i--) {
    into[items[i]] = choice[i * width + room];
    room -= prices[into[items[i]]];
  }
}

/** Gives each item its best action when a unit is charged `rate`, and returns the units spent. */
function buyAt({ worth, prices }: Goods, rate: number, into: Uint8Array): number {
  let spent = 0;
  for (let item = 0, at = 0; item < into.length; item++, at += prices.length) {
    let best = 0;
    let most = worth[at];
    for (let action = 1; action < prices.length; action++) {
      const net = worth[at + action] - rate * prices[action];
      if (net <= most) continue;
      most = net;
      best = action;
    }
    into[item] = best;
    spent += prices[best];
  }
  return spent;
}

/** Solves the linear relaxation and drops its one fractional item. Returns the rate that clears it. */
function packByRate(goods: Goods, capacity: number, into: Uint8Array): number {
  const { worth, prices } = goods;
  if (buyAt(goods, 0, into) <= capacity) return 0;
  let low = 0;
  let high = 0;
  for (let slot = 0; slot < worth.length; slot++) {
    high = Math.max(high, 2 * (worth[slot] - worth[slot - (slot % prices.length)]));
  }
  for (let step = 0; step < BISECTIONS; step++) {
    const rate = (low + high) / 2;
    if (buyAt(goods, rate, into) > capacity) low = rate;
    else high = rate;
  }
  // Many items can tie at the clearing rate. As many of them as fit get the dearer action.
  const dearer = new Uint8Array(into.length);
  buyAt(goods, low, dearer);
  let room = capacity - buyAt(goods, high, into);
  dearer.forEach((action, item) => {
    const extra = prices[action] - prices[into[item]];
    if (extra > room) return;
    into[item] = action;
    room -= extra;
  });
  return high;
}

/** For each change of action, the few items that would lose least by it at this rate. */
function closestCalls(goods: Goods, rate: number, chosen: Uint8Array, count: number): number[] {
  const { worth, prices } = goods;
  const each = Math.ceil(count / (prices.length * (prices.length - 1)));
  const closest = Array.from({ length: prices.length ** 2 }, (): [number, number][] => []);
  chosen.forEach((held, item) => {
    const at = item * prices.length;
    for (let other = 0; other < prices.length; other++) {
      if (other === held) continue;
      const loss = worth[at + held] - worth[at + other] - rate * (prices[held] - prices[other]);
      const few = closest[held * prices.length + other];
      if (few.length === each && loss >= few[each - 1][0]) continue;
      few.splice(few.findLastIndex(([less]) => less <= loss) + 1, 0, [loss, item]);
      few.length = Math.min(few.length, each);
    }
  });
  return [...new Set(closest.flat().map(([, item]) => item))];
}

/**
 * The multiple-choice knapsack: one action for each item, for the greatest total worth within the
 * budget. `worth` has shape [item][action], and action 0 is free. Ties go to the earlier item.
 *
 * A small problem is solved exactly. A large one takes linear time: the linear relaxation, then an
 * exact solution among its closest calls, which falls short by less than one action's worth.
 */
export function knapsack(
  worth: Float64Array,
  costs: readonly number[],
  budget: number,
): Uint8Array {
  const { prices, capacity: given } = inUnits(costs, budget);
  const goods = { worth, prices };
  const actions = new Uint8Array(worth.length / prices.length);
  const dearest = Math.max(...prices);
  const capacity = Math.max(0, Math.min(given, actions.length * dearest));
  if (actions.length * capacity <= MAX_CELLS) {
    packExactly(goods, [...actions.keys()], capacity, actions);
    return actions;
  }
  const rate = packByRate(goods, capacity, actions);
  if (rate === 0) return actions;

  const coreSize = Math.min(MAX_CORE, Math.sqrt(MAX_CELLS / dearest));
  const core = closestCalls(goods, rate, actions, coreSize);
  for (const item of core) actions[item] = 0;
  const room = actions.reduce((left, action) => left - prices[action], capacity);
  packExactly(goods, core, Math.min(room, core.length * dearest), actions);
  return actions;
}
