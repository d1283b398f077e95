import { CALL } from '../cohort/history.js';
import { Random } from '../numeric/random.js';
import { Standing } from './eligibility.js';

/** Budgets for disjoint groups, such as sites. */
export interface Quotas {
  /** Each person's position in `budgets`; −1 for none. */
  readonly group: Int32Array;
  readonly budgets: readonly number[];
}

export interface Draw {
  readonly values: Float64Array;
  /** From `eligibility`. */
  readonly standing: Uint8Array;
  readonly budget: number | Quotas;
  /** The share of the top that is swapped at random for other eligible people. */
  readonly explore: number;
  /** The values were drawn at random, so all who are eligible have the same propensity. */
  readonly lottery?: boolean;
  /** People owed a call. They use the budget, and only their status can keep them off. */
  readonly promised?: readonly number[];
  readonly seed: number;
  readonly period: number;
}

export interface Selection {
  /** In calling order. Someone swapped in takes the place of the person swapped out. */
  readonly listed: readonly number[];
  /** Everyone's action: 0 for none, 1 for a call, 2 and up for a program's others. */
  readonly actions: Uint8Array;
  /** Everyone's chance of being listed for a call, fixed before the draw. */
  readonly propensity: Float64Array;
  /** The same for each action from 2 up, in a program that has any. */
  readonly otherPropensities?: readonly Float64Array[];
  readonly standing: Uint8Array;
  /** The part of the budget for which nobody was eligible. */
  readonly unspent: number;
  /** The promises kept beyond the budget. */
  readonly overspent: number;
  /** With several actions the budget is never passed, and so many promises did not fit. */
  readonly waiting?: number;
}

interface Group {
  /** What is left of its budget once promises are kept. */
  calls: number;
  readonly eligible: number[];
}

/** Splits `people` into the best `count`, best first, and the rest. */
function splitTop(
  people: readonly number[],
  count: number,
  values: Float64Array,
  order: (a: number, b: number) => number,
): { top: number[]; rest: number[] } {
  // A plain numeric sort finds the bar, so only those who reach it need the slower comparison.
  const sorted = new Float64Array(people.length);
  people.forEach((person, i) => (sorted[i] = values[person]));
  const bar = count > 0 ? sorted.sort()[people.length - count] : Infinity;
  const contenders = people.filter((person) => values[person] >= bar).sort(order);
  const below = people.filter((person) => values[person] < bar);
  return { top: contenders.slice(0, count), rest: contenders.slice(count).concat(below) };
}

/** Also marks, in `standing`, the promised and those whom no budget covers. */
function formGroups({ budget, promised }: Draw, standing: Uint8Array): Group[] {
  const budgets = typeof budget === 'number' ? [budget] : budget.budgets;
  const groups = budgets.map((calls): Group => ({ calls: Math.floor(calls), eligible: [] }));
  const groupOf = (person: number): number =>
    typeof budget === 'number' ? 0 : budget.group[person];

  for (const person of new Set(promised)) {
    const gone = standing[person] === Standing.notActive || standing[person] === Standing.completed;
    if (gone) continue;
    standing[person] = Standing.promised;
    if (groupOf(person) >= 0) groups[groupOf(person)].calls--;
  }
  standing.forEach((code, person) => {
    if (code !== Standing.outranked) return;
    if (groupOf(person) < 0) standing[person] = Standing.noBudget;
    else groups[groupOf(person)].eligible.push(person);
  });
  return groups;
}

/**
 * Makes a list of calls. In each group, with E eligible and K calls, m = min(explore × K, E − K) of the
 * top K, rounded at random, are swapped for others. The propensity is 1 − m/K inside the top and
 * m/(E − K) outside it.
 */
export function select(draw: Draw): Selection {
  const { values, seed, period } = draw;
  if (!values.every(Number.isFinite)) throw new Error('A planner gave a value that is not finite.');
  const standing = draw.standing.slice();
  const propensity = new Float64Array(values.length);
  const groups = formGroups(draw, standing);

  const ties = new Random(seed, 'ties', period);
  const luck = values.map(() => ties.uniform());
  const order = (a: number, b: number): number => values[b] - values[a] || luck[b] - luck[a];

  const places: number[] = [];
  const standIns = new Map<number, number>();
  groups.forEach(({ calls, eligible }, group) => {
    const count = Math.max(0, Math.min(calls, eligible.length));
    const { top, rest } = splitTop(eligible, count, values, order);
    const swaps = draw.lottery ? 0 : Math.min(draw.explore * count, rest.length);
    const even = count / eligible.length;
    for (const person of rest) propensity[person] = draw.lottery ? even : swaps / rest.length;
    for (const person of top) {
      propensity[person] = draw.lottery ? even : 1 - swaps / count;
      standing[person] = Standing.listed;
      places.push(person);
    }

    const random = new Random(seed, 'explore', period, group);
    const swapCount = Math.floor(swaps + random.uniform());
    const entering = random.sample(rest.length, swapCount);
    random.sample(count, swapCount).forEach((leaving, i) => {
      standIns.set(top[leaving], rest[entering[i]]);
      standing[top[leaving]] = Standing.swappedOut;
      standing[rest[entering[i]]] = Standing.explored;
    });
  });

  const promised = [...new Set(draw.promised)]
    .filter((person) => standing[person] === Standing.promised)
    .sort(order);
  for (const person of promised) propensity[person] = 1;
  const total = (part: (group: Group) => number): number =>
    groups.reduce((sum, group) => sum + Math.max(0, part(group)), 0);
  const listed = promised.concat(
    places.sort(order).map((person) => standIns.get(person) ?? person),
  );
  const actions = new Uint8Array(values.length);
  for (const person of listed) actions[person] = CALL;
  return {
    listed,
    actions,
    propensity,
    standing,
    unspent: total(({ calls, eligible }) => calls - eligible.length),
    overspent: total(({ calls }) => -calls),
  };
}
