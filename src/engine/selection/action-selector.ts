import { knapsack } from '../bandit/knapsack.js';
import { costOf, inUnits } from '../bandit/units.js';
import { CALL } from '../cohort/history.js';
import type { Costs } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';
import { sum } from '../numeric/statistics.js';
import { Standing } from './eligibility.js';
import { chancesUnder, mixesFor } from './mixes.js';
import type { Mix } from './mixes.js';
import type { Draw, Selection } from './selector.js';

export interface ActionDraw extends Omit<Draw, 'values'> {
  /** Each action's worth over doing nothing, shape [person][action]. A lottery has none. */
  readonly byAction?: Float64Array;
  readonly costs: Costs;
  readonly pausedActions?: readonly number[];
  /** What is owed to those of `promised` who are not owed a call. */
  readonly promisedActions?: ReadonlyMap<number, number>;
}

/** Everyone's lot, as it is filled in. */
interface Ledger {
  readonly standing: Uint8Array;
  readonly actions: Uint8Array;
  /** Shape [action − 1][person]. */
  readonly chances: Float64Array[];
  /** The list is in descending order of this. */
  readonly priority: Float64Array;
}

/** Takes promises in the order given. One that does not fit its group's budget waits. */
function keepPromises(
  draw: ActionDraw,
  ledger: Ledger,
  pay: (person: number, action: number) => boolean,
): { kept: number[]; waiting: number } {
  const { standing, actions, chances } = ledger;
  const owed = [...new Set(draw.promised)].filter(
    (person) => standing[person] !== Standing.notActive && standing[person] !== Standing.completed,
  );
  const kept = owed.filter((person) => {
    const action = draw.promisedActions?.get(person) ?? CALL;
    standing[person] = pay(person, action) ? Standing.promised : Standing.noBudget;
    if (standing[person] !== Standing.promised) return false;
    actions[person] = action;
    chances[action - 1][person] = 1;
    return true;
  });
  return { kept, waiting: owed.length - kept.length };
}

/** The people who hold each action in the best plan that `budget` buys. */
function holdersOf(
  draw: ActionDraw,
  people: number[],
  offered: number[],
  budget: number,
): number[][] {
  const { byAction, costs, lottery } = draw;
  const holders = costs.map((): number[] => []);
  if (lottery) return holders.with(0, people);
  if (!byAction?.every(Number.isFinite)) throw new Error('A planner did not value every action.');
  const worth = new Float64Array(people.length * costs.length);
  people.forEach((person, i) => {
    for (const action of offered) {
      worth[i * costs.length + action] = byAction[person * costs.length + action];
    }
  });
  knapsack(worth, costs, budget).forEach((action, i) => holders[action].push(people[i]));
  return holders;
}

function explore(
  holders: number[][],
  mix: Mix,
  random: Random,
  draw: ActionDraw,
  ledger: Ledger,
): void {
  const { standing, actions, priority } = ledger;
  const pool = holders.flatMap((people, action) =>
    Array.from(random.sample(people.length, mix.released[action]), (i) => people[i]),
  );
  const planned = holders.map((people) => people.map((person) => priority[person]));
  const anyPlanned = planned.slice(1).flat();
  const order = random.sample(pool.length);
  let next = 0;
  mix.dealt.forEach((count, action) => {
    for (const i of order.subarray(next, (next += count))) {
      const person = pool[i];
      if (actions[person] === action) continue;
      actions[person] = action;
      if (action === 0) standing[person] = Standing.swappedOut;
      else standing[person] = draw.lottery ? Standing.listed : Standing.explored;
      // They stand where someone who was planned might, so that callers cannot tell them apart.
      const peers = planned[action].length > 0 ? planned[action] : anyPlanned;
      priority[person] = peers.at(random.integer(peers.length)) ?? random.uniform();
    }
  });
}

/**
 * Makes the list of a program with several actions, and never spends more than the budget. In each
 * group, promises are paid first, a knapsack spends the rest, and one of `mixesFor` explores.
 */
export function selectActions(draw: ActionDraw): Selection {
  const { budget, byAction, costs, pausedActions = [], seed, period } = draw;
  const count = draw.standing.length;
  const ledger: Ledger = {
    standing: draw.standing.slice(),
    actions: new Uint8Array(count),
    chances: costs.slice(1).map(() => new Float64Array(count)),
    priority: new Float64Array(count),
  };
  const { standing, actions, chances, priority } = ledger;
  const budgets = typeof budget === 'number' ? [budget] : budget.budgets;
  const groupOf = (person: number): number =>
    typeof budget === 'number' ? 0 : budget.group[person];
  const { prices, worth: inCalls } = inUnits(costs, 0);
  const left = budgets.map((amount) => inUnits(costs, amount).capacity);
  const { kept, waiting } = keepPromises(draw, ledger, (person, action) => {
    const fits = groupOf(person) >= 0 && prices[action] <= left[groupOf(person)];
    if (fits) left[groupOf(person)] -= prices[action];
    return fits;
  });

  // In random order, since the knapsack breaks ties by position.
  const shuffled = new Random(seed, 'ties', period).sample(count);
  const groups = budgets.map((): number[] => []);
  for (const person of shuffled) {
    if (standing[person] !== Standing.outranked) continue;
    if (groupOf(person) < 0) standing[person] = Standing.noBudget;
    else groups[groupOf(person)].push(person);
  }
  groups.forEach((people, group) => {
    const capacity = left[group];
    const offered = [...costs.keys()].filter(
      (action) => action > 0 && prices[action] <= capacity && !pausedActions.includes(action),
    );
    const holders = holdersOf(draw, people, offered, inCalls(capacity));
    const held = holders.map(({ length }) => length);
    const mixes = mixesFor({ held, prices, capacity, offered }, draw.lottery ? 1 : draw.explore);
    const table = chancesUnder(mixes, held);
    holders.forEach((holding, own) => {
      for (const person of holding) {
        actions[person] = own;
        if (own > 0) standing[person] = Standing.listed;
        priority[person] = byAction?.[person * costs.length + own] ?? 0;
        for (let k = 0; k < chances.length; k++) chances[k][person] = table[own][k + 1];
      }
    });
    const random = new Random(seed, 'explore', period, group);
    explore(holders, mixes[random.integer(mixes.length)], random, draw, ledger);
  });

  const drawn = Array.from(shuffled)
    .filter((person) => actions[person] > 0 && standing[person] !== Standing.promised)
    .sort((a, b) => priority[b] - priority[a]);
  const [propensity, ...otherPropensities] = chances;
  return {
    listed: kept.concat(drawn),
    actions,
    propensity,
    otherPropensities,
    standing,
    unspent: Math.round(100 * (sum(budgets) - costOf(actions, costs))) / 100,
    overspent: 0,
    waiting,
  };
}
