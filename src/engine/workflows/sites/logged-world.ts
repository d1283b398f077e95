import { emptyArms, rowOffset } from '../../bandit/arms.js';
import { sum } from '../../numeric/statistics.js';
import { siteWorld } from '../../simulation/site-world.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import { CELLS, TIERS } from './advisor-log.js';
import type { AdvisorLog } from './advisor-log.js';

/** A cell's rate without a call is drawn toward its site's by this many periods. */
const QUIET_STRENGTH = 2;
/** A cell's effect is drawn toward its site's by this many calls: a prior spread of about 0.1. */
const EFFECT_STRENGTH = 20;
const LEAST_CHANCE = 0.001;

/** Outcomes weighted by one over the chance of the action taken, so that targeted calls mislead no mean. */
class Tally {
  private weight = 0;
  private squares = 0;
  private total = 0;

  add(value: number, weight: number): void {
    this.weight += weight;
    this.squares += weight * weight;
    this.total += weight * value;
  }

  /** The mean, with `strength` more observations at `prior`. Unequal weights count for fewer. */
  mean(prior: number, strength: number): number {
    if (this.weight === 0) return prior;
    const size = this.weight ** 2 / this.squares;
    return ((size * this.total) / this.weight + strength * prior) / (size + strength);
  }
}

/** Each cell's mean of a value over some rows, drawn toward its own site's mean and no other's. */
function cellMeans(
  log: AdvisorLog,
  rows: Int32Array,
  siteCount: number,
  valueOf: (row: number) => number,
  strength: number,
): Float64Array {
  const ofSites = Array.from({ length: siteCount }, () => new Tally());
  const ofCells = Array.from({ length: siteCount * CELLS }, () => new Tally());
  for (const i of rows) {
    const weight = 1 / (log.action[i] ? log.propensity[i] : 1 - log.propensity[i]);
    ofSites[log.site[i]].add(valueOf(i), weight);
    ofCells[log.cell[i]].add(valueOf(i), weight);
  }
  return Float64Array.from(ofCells, (tally, cell) =>
    tally.mean(ofSites[Math.floor(cell / CELLS)].mean(0, 0), strength),
  );
}

/** Each site's share of some rows' weight in each of its cells; even, where it has none. */
export function cellShares(
  log: AdvisorLog,
  rows: Int32Array,
  siteCount: number,
  weightOf: (row: number) => number = () => 1,
): Float64Array[] {
  const weights = new Float64Array(siteCount * CELLS);
  for (const i of rows) weights[log.cell[i]] += weightOf(i);
  return Array.from({ length: siteCount }, (_, site) => {
    const own = weights.subarray(site * CELLS, (site + 1) * CELLS);
    const total = sum(own);
    return own.map((weight) => (total > 0 ? weight / total : 1 / CELLS));
  });
}

/**
 * The sites as some rows of their own logs show them, with two states and a kind for each tier. The
 * model only sorted people into tiers: every chance is a mean of what happened at that site.
 */
export function worldOfLog(
  log: AdvisorLog,
  rows: Int32Array,
  sizes: readonly number[],
  discount: number,
): SiteWorld {
  const siteCount = sizes.length;
  const [quietRows, calledRows] = [0, 1].map((action) =>
    rows.filter((i) => log.action[i] === action),
  );
  const quiet = cellMeans(log, quietRows, siteCount, (i) => log.reward[i], QUIET_STRENGTH);
  const excess = (i: number): number => log.reward[i] - quiet[log.cell[i]];
  const effect = cellMeans(log, calledRows, siteCount, excess, EFFECT_STRENGTH);

  const arms = emptyArms(siteCount * TIERS, 2);
  quiet.forEach((chance, cell) => {
    [chance, chance + effect[cell]].forEach((unbounded, action) => {
      const engaged = Math.min(1 - LEAST_CHANCE, Math.max(LEAST_CHANCE, unbounded));
      arms.transitions.set([1 - engaged, engaged], rowOffset(2, cell >> 1, action, cell % 2));
    });
  });
  const people = Float64Array.from(
    cellShares(log, rows, siteCount).flatMap((shares, site) => [
      ...shares.map((share) => share * sizes[site]),
    ]),
  );
  return siteWorld({ siteCount, arms, people }, discount);
}
