import type { Outlook } from '../../contracts/planner.js';
import { sum } from '../../numeric/statistics.js';
import { competes, Standing } from '../eligibility.js';
import type { Draw, Quotas } from '../selector.js';
import type { FairShares } from './shares.js';
import { inProportion, meetClaims } from './split.js';
import type { Claim } from './split.js';
import { dueCounts } from './waits.js';

/** What a division is worked out from. None of it depends on the draw that follows. */
export interface Grounds extends Pick<Draw, 'values' | 'lottery'> {
  readonly shares: FairShares;
  readonly budget: number;
  /** The cost of the dearest action, which is the most that can be spent on one person. */
  readonly dearest: number;
  /** From `eligibility`, with those who are owed a call marked as `promised`. */
  readonly standing: Uint8Array;
  /** The eligible, best first. */
  readonly ranking: readonly number[];
  /** How many more periods each person can wait, where there is a longest wait. */
  readonly spare?: Int32Array;
  readonly outlook?: Outlook;
}

export interface Division {
  readonly budget: number;
  readonly quotas: Quotas;
  /** Listed for certain, to keep the longest wait. */
  readonly due: readonly number[];
  /** For each group: the most that its people could use, and its floor as the budget allows it. */
  readonly usable: readonly number[];
  readonly floors: readonly number[];
}

/** One group's people. */
interface Members {
  /** Listed for certain. */
  readonly certain: number[];
  /** The rest of the eligible, best first. */
  queue: number[];
  readonly everyone: number[];
}

export function inProgram(standing: number): boolean {
  return standing !== Standing.notActive && standing !== Standing.completed;
}

function membersOf({ shares, standing, ranking }: Grounds): Members[] {
  const members = shares.groups.map((): Members => ({ certain: [], queue: [], everyone: [] }));
  standing.forEach((code, person) => {
    if (inProgram(code)) members[shares.group[person]].everyone.push(person);
    if (code === Standing.promised) members[shares.group[person]].certain.push(person);
  });
  for (const person of ranking) {
    if (standing[person] === Standing.outranked) members[shares.group[person]].queue.push(person);
  }
  return members;
}

/** Moves those who cannot wait from each queue to the certain, and returns them. */
function takeDue(grounds: Grounds, members: readonly Members[], floors: number[]): number[] {
  const { shares, standing, ranking, spare, budget } = grounds;
  if (!spare) return [];
  const place = new Int32Array(standing.length);
  ranking.forEach((person, i) => (place[person] = i));
  const sooner = (a: number, b: number): number => spare[a] - spare[b] || place[a] - place[b];
  const lines = members.map(({ certain, queue, everyone }, g) => {
    const falling = new Int32Array(shares.longestWait ?? 0);
    for (const person of everyone) {
      const code = standing[person];
      const waits = code !== Standing.promised && competes(code) && spare[person] < falling.length;
      // Someone who cannot be listed now must not take a place on this list from another.
      if (waits) falling[Math.max(+(code !== Standing.outranked), spare[person])]++;
    }
    const limits = { floor: floors[g], cap: shares.groups[g].cap };
    return { ...limits, promised: certain.length, queue: queue.toSorted(sooner), falling };
  });
  return dueCounts(lines, budget, (person) => spare[person], sooner).flatMap((count, g) => {
    const due = new Set(lines[g].queue.slice(0, count));
    for (const person of due) members[g].certain.push(person);
    if (count > 0) members[g].queue = members[g].queue.filter((person) => !due.has(person));
    return [...due];
  });
}

/** A group's mean expected engagement for each number of calls, up to the last that raises it. */
function levelsOf(members: Members, { without, gains }: Outlook, lottery?: boolean): number[] {
  const [gain] = gains;
  const { certain, queue, everyone } = members;
  const total = (people: number[], of: Float64Array): number => sum(people.map((one) => of[one]));
  const usual = total(queue, gain) / queue.length;
  let engaged = total(everyone, without) + total(certain, gain);
  const levels = new Array<number>(certain.length + 1).fill(engaged / everyone.length);
  let peak = certain.length;
  for (const person of queue) {
    engaged += lottery ? usual : gain[person];
    levels.push(engaged / everyone.length);
    if (levels[levels.length - 1] > levels[peak]) peak = levels.length - 1;
  }
  return levels.slice(0, peak + 1);
}

/** Groups with no limit share one quota, so that exploration can swap people between them. */
function asQuotas({ groups, group, split }: FairShares, calls: readonly number[]): Quotas {
  const budgets = [0];
  const quotaOf = groups.map(({ floor, cap }, g) => {
    if (split !== 'most-good' || floor > 0 || cap < Infinity) return budgets.push(calls[g]) - 1;
    budgets[0] += calls[g];
    return 0;
  });
  return { budgets, group: group.map((g) => quotaOf[g]) };
}

/**
 * Promises come first, then caps, floors, the longest wait, and last the split. Where there are
 * several actions, the budget is divided as if it all bought calls.
 */
export function divide(grounds: Grounds): Division {
  const { shares, budget, dearest, values, lottery, outlook } = grounds;
  const members = membersOf(grounds);
  const people = members.map(({ certain, queue }) => certain.length + queue.length);
  const usable = people.map((count) => Math.ceil(count * dearest));
  const most = shares.groups.map(({ cap }, g) => Math.min(cap, usable[g]));
  const wanted = shares.groups.map(({ floor }, g) => Math.min(floor, most[g]));

  const assured = members.map(({ certain }) => certain.length);
  meetClaims(assured, wanted, budget, inProportion(wanted));
  const floors = assured.map((calls, g) => Math.min(calls, wanted[g]));
  const due = takeDue(grounds, members, floors);
  const calls = members.map(({ certain }, g) => Math.max(floors[g], certain.length));

  if (shares.split === 'worst-off-first' && outlook) {
    const levels = members.map((some) => levelsOf(some, outlook, lottery));
    const useful = levels.map(({ length }, g) => Math.min(most[g], length - 1));
    meetClaims(calls, useful, budget, (g, has) => [levels[g][has], -levels[g][has + 1]]);
  }
  const evenly = inProportion(people);
  const byValue: Claim = (g, has) => {
    const { queue, certain } = members[g];
    const next = queue.at(has - certain.length);
    return [next === undefined ? Number.MAX_VALUE : -values[next], evenly(g, has)[0]];
  };
  // Quotas that followed a lottery's values would make its propensities untrue.
  const blind = lottery === true || (shares.split === 'worst-off-first' && !outlook);
  meetClaims(calls, most, budget, blind ? evenly : byValue);
  return { budget, quotas: asQuotas(shares, calls), due, usable, floors };
}
