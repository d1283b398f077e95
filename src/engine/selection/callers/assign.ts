import { sum } from '../../numeric/statistics.js';
import { cheapestDeal } from './flow.js';
import type { Deal, Pool } from './flow.js';
import { dynamicWindow, Forecast, returnChances } from './forecast.js';
import type { Spell } from './forecast.js';
import { teamsOf } from './teams.js';

export const NOBODY = -1;
export const LONGEST_WINDOW = 8;
/** A handover costs as much as one call more in a period of even loads. */
export const HANDOVER_PRICE = 1;
const OVER_CEILING = 1e6;

/** Someone on the list. Callers are numbered from 0. */
export interface Listed {
  /** The position in `choices` of the callers who may call them. */
  readonly choice: number;
  /** The caller whom they must have. */
  readonly settled?: number;
  /** The caller whom they had last time. */
  readonly familiar?: number;
}

export interface Continuity {
  /** How much heavier than under an even deal the heaviest load may be, as a share of it. */
  readonly slack: number;
  readonly spells: readonly Spell[];
  /** In place of the dynamic window, for comparison. */
  readonly window?: number;
}

export interface Workload {
  readonly callerCount: number;
  readonly choices: readonly (readonly number[])[];
  /** Where a caller must give someone up, it is whoever comes last here. */
  readonly people: readonly Listed[];
  /** Without it, loads are as even as they can be and the past plays no part. */
  readonly continuity?: Continuity;
}

export interface Assignment {
  /** For each person; `NOBODY` where they have no choice. */
  readonly callers: Int32Array;
  /** The periods that each team planned for. */
  readonly windows: number[];
}

/** One team, whose pools number its callers from 0. */
interface TeamWork {
  readonly pools: readonly Pool[];
  /** For each caller: those settled on this list, and their people who are not on it. */
  readonly forecasts: readonly Forecast[];
}

const sizeOf = ({ familiar, strangers }: Pool): number => sum(familiar) + strangers;

/** The least sum of squared loads, which also has the least heaviest load. */
function evenDeal({ pools, forecasts }: TeamWork): Deal[] {
  const anew = pools.map((pool) => ({
    callers: pool.callers,
    familiar: pool.familiar.map(() => 0),
    strangers: sizeOf(pool),
  }));
  return cheapestDeal(anew, forecasts.length, 1, (caller, has) => forecasts[caller].mean[0] + has);
}

/** Each caller's limit, from the heaviest load that an even deal gives any with whom they share. */
function ceilingsOf(work: TeamWork, slack: number): number[] {
  const { pools, forecasts } = work;
  const loads = forecasts.map(({ mean }) => mean[0]);
  const dealt = loads.map(() => false);
  evenDeal(work).forEach(({ taken }, p) => {
    pools[p].callers.forEach((caller, slot) => {
      loads[caller] += taken[slot];
      dealt[caller] ||= taken[slot] > 0;
    });
  });
  const heaviest = loads.slice();
  for (const { callers } of pools) {
    const most = callers.reduce((top, one) => Math.max(top, dealt[one] ? loads[one] : 0), 0);
    for (const caller of callers) heaviest[caller] = Math.max(heaviest[caller], most);
  }
  return heaviest.map((load) => Math.floor(load * (1 + slack) + 1e-9));
}

/**
 * Minimises Σ_s f(loads in period s) + price × handovers over the window, with f = Σ load² / (2 ×
 * mean load). Near even loads f moves by 1 for each call mispredicted, so L = 1. ε is the sum of the
 * loads' standard deviations, and B the price of handing over everyone whom the team knows.
 */
function steadyDeal(
  work: TeamWork,
  returning: Float64Array,
  continuity: Continuity,
): { deals: Deal[]; window: number } {
  const { pools, forecasts } = work;
  const size = forecasts.length;
  const free = new Forecast(LONGEST_WINDOW);
  free.add(sum(pools.map(sizeOf)), returning);
  const meanLoad = sum([free, ...forecasts].map(({ mean }) => mean[0])) / size;
  const errors = free.variance.map((shared, step) =>
    sum(forecasts.map(({ variance }) => Math.sqrt(variance[step] + shared / size))),
  );
  const known = sum([free, ...forecasts].map(({ people }) => people));
  const window = continuity.window ?? dynamicWindow(errors, HANDOVER_PRICE * known);
  const ceilings = ceilingsOf(work, continuity.slack);

  const deals = cheapestDeal(pools, size, HANDOVER_PRICE, (caller, has) => {
    const { mean } = forecasts[caller];
    let cost = mean[0] + has >= ceilings[caller] ? OVER_CEILING : 0;
    for (let step = 0; step < window; step++) {
      cost += (returning[step] * (mean[step] + (has + 0.5) * returning[step])) / meanLoad;
    }
    return cost;
  });
  return { deals, window };
}

/** Those who change caller are dealt like cards, so that each caller gets some from the top. */
function handOut(
  members: readonly number[],
  slots: readonly number[],
  { familiar }: Pool,
  { released, taken }: Deal,
  give: (person: number, slot: number) => void,
): void {
  const staying = familiar.map((count, slot) => count - released[slot]);
  const cards = taken
    .flatMap((count, slot) => Array.from({ length: count }, (_, round) => ({ round, slot })))
    .sort((a, b) => a.round - b.round);
  let dealt = 0;
  members.forEach((person, i) => {
    const stays = slots[i] >= 0 && staying[slots[i]]-- > 0;
    give(person, stays ? slots[i] : cards[dealt++].slot);
  });
}

/** A caller for each person, by the dynamic-window planning of the dissertation's chapter 9. */
export function assignCallers({ callerCount, choices, people, continuity }: Workload): Assignment {
  const spells = continuity?.spells ?? [];
  const chances = returnChances(spells, LONGEST_WINDOW);
  const forecasts = Array.from({ length: callerCount }, () => new Forecast(LONGEST_WINDOW));
  for (const { caller, age, gap, count } of spells) {
    if (gap === null && caller !== NOBODY) forecasts[caller].add(count, chances[age]);
  }
  const callers = Int32Array.from(people, ({ settled }) => settled ?? NOBODY);
  const members = choices.map((): number[] => []);
  people.forEach(({ choice, settled }, person) => {
    if (settled === undefined) members[choice].push(person);
    else forecasts[settled].add(1, chances[0]);
  });
  const slots = members.map((pool, choice) =>
    pool.map((person) =>
      continuity ? choices[choice].indexOf(people[person].familiar ?? NOBODY) : -1,
    ),
  );

  const wanted = choices.map((some, choice) => (members[choice].length > 0 ? some : []));
  const windows = teamsOf(wanted, callerCount).map((team) => {
    const place = new Map(team.callers.map((caller, position) => [caller, position]));
    const pools = team.choices.map((choice): Pool => {
      const familiar = choices[choice].map(() => 0);
      for (const slot of slots[choice]) if (slot >= 0) familiar[slot]++;
      const strangers = members[choice].length - sum(familiar);
      return { callers: choices[choice].map((one) => place.get(one) ?? 0), familiar, strangers };
    });
    const work = { pools, forecasts: team.callers.map((caller) => forecasts[caller]) };
    const { deals, window } = continuity
      ? steadyDeal(work, chances[0], continuity)
      : { deals: evenDeal(work), window: 1 };
    team.choices.forEach((choice, p) => {
      handOut(members[choice], slots[choice], pools[p], deals[p], (person, slot) => {
        callers[person] = choices[choice][slot];
      });
    });
    return window;
  });
  return { callers, windows };
}
