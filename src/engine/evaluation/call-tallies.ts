import { CALL, UNKNOWN } from '../cohort/history.js';

/** Propensities are often rounded, so calls may differ from them by this share. */
const TOLERANCE = 0.1;

/** Over some rows with action a and propensity e: Σ(a − e), Σe and Σe(1 − e). */
export type Tally = [excess: number, expected: number, variance: number];

export interface Draws {
  readonly action: ArrayLike<number>;
  readonly propensity: ArrayLike<number>;
}

/** Rows that were certain to have a call, or to have none, are left out. */
export function talliesBy(
  { action, propensity }: Draws,
  keyOf: (row: number) => number,
): Map<number, Tally> {
  const tallies = new Map<number, Tally>();
  for (let row = 0; row < action.length; row++) {
    const chance = propensity[row];
    if (!(chance > 0 && chance < 1) || action[row] === UNKNOWN) continue;
    const key = keyOf(row);
    let tally = tallies.get(key);
    if (!tally) tallies.set(key, (tally = [0, 0, 0]));
    tally[0] += +(action[row] === CALL) - chance;
    tally[1] += chance;
    tally[2] += chance * (1 - chance);
  }
  return tallies;
}

export function totalOf(tallies: readonly Tally[]): Tally {
  return tallies.reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]], [0, 0, 0]);
}

/**
 * Whether the calls differ from their propensities by more than chance, and by more than a tenth of
 * `scale`. Freedman's inequality bounds that chance by 2 exp(−v((1 + u) ln(1 + u) − u)), with
 * u = |excess|/v. Unlike a normal approximation it holds for rare calls, and for propensities that
 * depend on the past.
 */
export function departs(
  [excess, expected, variance]: Tally,
  errorRate: number,
  scale = expected,
): boolean {
  if (Math.abs(excess) <= TOLERANCE * scale) return false;
  const u = Math.abs(excess) / variance;
  return variance * ((1 + u) * Math.log1p(u) - u) > Math.log(2 / errorRate);
}

/** The keys whose calls depart, allowing for how many were tried. */
export function departing(tallies: ReadonlyMap<number, Tally>, errorRate: number): Set<number> {
  const found = [...tallies].filter(([, tally]) => departs(tally, errorRate / tallies.size));
  return new Set(found.map(([key]) => key));
}
