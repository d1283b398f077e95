import type { Cohort } from '../../cohort/cohort.js';
import type { Costs, Outlook } from '../../contracts/planner.js';
import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { Standing } from '../eligibility.js';
import type { Draw, Selection } from '../selector.js';
import { divide, inProgram } from './quotas.js';
import type { Division, Grounds } from './quotas.js';
import type { FairShares, Rota } from './shares.js';
import { waitsAt } from './waits.js';

export interface FairDraw extends Draw {
  readonly shares: FairShares;
  readonly cohort: Cohort;
  readonly costs: Costs;
  readonly outlook?: Outlook;
}

export type Selector = (draw: Draw) => Selection;

export interface FairSelection extends Selection {
  readonly division: Division;
  /** The position of the rota's turn that was drawn. */
  readonly turn?: number;
}

/** A fixed order that follows neither ids, which often follow sites, nor any seed. */
const scattered = (person: number): number => Math.imul(person + 1, 0x9e3779b1) >>> 0;

function groundsOf(draw: FairDraw): Grounds {
  const { values, lottery, period, shares, cohort, costs, outlook, budget } = draw;
  const standing = draw.standing.slice();
  for (const person of draw.promised ?? []) {
    if (inProgram(standing[person])) standing[person] = Standing.promised;
  }
  const ranking: number[] = [];
  standing.forEach((code, person) => code === Standing.outranked && ranking.push(person));
  ranking.sort((a, b) => (lottery ? 0 : values[b] - values[a]) || scattered(a) - scattered(b));
  const { longestWait } = shares;
  return {
    ...{ shares, values, lottery, standing, ranking, outlook },
    budget: Math.floor(typeof budget === 'number' ? budget : sum(budget.budgets)),
    dearest: Math.max(...costs),
    spare: longestWait ? waitsAt(cohort, period).map((wait) => longestWait - wait) : undefined,
  };
}

function selectOn(draw: Draw, grounds: Grounds, select: Selector): FairSelection {
  const division = divide(grounds);
  const selection = select({
    ...draw,
    standing: grounds.standing,
    budget: division.quotas,
    promised: [...(draw.promised ?? []), ...division.due],
  });
  const { standing, unspent, overspent } = selection;
  for (const person of division.due) {
    standing[person] = standing[person] === Standing.promised ? Standing.due : Standing.outranked;
  }
  grounds.spare?.forEach((periods, person) => {
    const passed =
      standing[person] === Standing.outranked || standing[person] === Standing.swappedOut;
    if (periods <= 0 && passed) standing[person] = Standing.overdue;
  });
  const left = grounds.budget - sum(division.quotas.budgets);
  // What caps hold back has a warning of its own.
  const capped = grounds.shares.groups.some(({ cap }, g) => cap < division.usable[g]);
  return {
    ...selection,
    division,
    unspent: unspent + (capped ? 0 : Math.max(0, left)),
    overspent: overspent + Math.max(0, -left),
  };
}

function onTurn(grounds: Grounds, { site, turns }: Rota, turn: number): Grounds {
  const visited = new Set(turns[turn].sites);
  const standing = grounds.standing.map((code, person) => {
    const missed = code === Standing.outranked && site[person] >= 0 && !visited.has(site[person]);
    return missed ? Standing.offRoute : code;
  });
  return { ...grounds, standing };
}

export function chancesIn({ propensity, otherPropensities = [] }: Selection): Float64Array[] {
  return [propensity, ...otherPropensities];
}

/**
 * Makes the list under fair shares. They are settled first, as quotas and people who are due, so the
 * selector's propensities hold as they are. With a rota, a propensity is the mean over its turns.
 */
export function selectFairly(draw: FairDraw, select: Selector): FairSelection {
  const grounds = groundsOf(draw);
  const { rota } = draw.shares;
  if (!rota) return selectOn(draw, grounds, select);

  const weights = rota.turns.map(({ chance }) => chance);
  const turn = new Random(draw.seed, 'rota', draw.period).category(weights);
  const drawn = selectOn(draw, onTurn(grounds, rota, turn), select);
  // Summing differences from one turn keeps a propensity that is 1 in every turn at exactly 1.
  const own = chancesIn(drawn).map((chances) => chances.slice());
  const means = chancesIn(drawn);
  weights.forEach((weight, other) => {
    if (other === turn) return;
    chancesIn(selectOn(draw, onTurn(grounds, rota, other), select)).forEach((chances, k) => {
      chances.forEach((chance, person) => (means[k][person] += weight * (chance - own[k][person])));
    });
  });
  return { ...drawn, turn };
}
