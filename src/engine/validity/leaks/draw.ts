import type { Cohort } from '../../cohort/cohort.js';
import { CALL, UNKNOWN } from '../../cohort/history.js';
import { totalsBy } from './levels.js';
import type { Probe } from './probe.js';

/** Propensities are often rounded, so calls may differ from them by this share. */
const TOLERANCE = 0.1;
/** For the check that the propensities hold at all. */
const MISMATCH_RATE = 1e-4;

/** Over some rows: Σ(a − e), Σe and Σe(1 − e). */
type Tally = [excess: number, expected: number, variance: number];

/**
 * Whether the calls differ from their propensities by more than chance. Freedman's inequality bounds
 * that chance by 2 exp(−v((1 + u) ln(1 + u) − u)), with u = |excess|/v. Unlike a normal
 * approximation it holds for rare calls, and for propensities that depend on the past.
 */
function departs([excess, expected, variance]: Tally, errorRate: number): boolean {
  if (Math.abs(excess) <= TOLERANCE * expected) return false;
  const u = Math.abs(excess) / variance;
  return variance * ((1 + u) * Math.log1p(u) - u) > Math.log(2 / errorRate);
}

function talliesBy(
  { history, ids }: Cohort,
  keyOf: (person: number, row: number) => number,
): Map<number, Tally> {
  const tallies = new Map<number, Tally>();
  for (let person = 0; person < ids.length; person++) {
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      const chance = history.propensity[row];
      if (!(chance > 0 && chance < 1) || history.action[row] === UNKNOWN) continue;
      const key = keyOf(person, row);
      const tally = tallies.get(key) ?? [0, 0, 0];
      tallies.set(key, tally);
      tally[0] += +(history.action[row] === CALL) - chance;
      tally[1] += chance;
      tally[2] += chance * (1 - chance);
    }
  }
  return tallies;
}

/** Propensities that fail in some state or period are wrong, and can convict no feature. */
export function propensitiesHold(cohort: Cohort): boolean {
  const { state, period } = cohort.history;
  const tallies = [undefined, state, period].flatMap((column) => [
    ...talliesBy(cohort, (_, row) => column?.[row] ?? 0).values(),
  ]);
  return !tallies.some((tally) => departs(tally, MISMATCH_RATE / tallies.length));
}

/**
 * Where the draw is logged, a − e has mean 0 among any people who could be named beforehand. This
 * tries each level of a feature, and for a number all those below and all those above each cut.
 */
export function drawProbe(cohort: Cohort): Probe {
  const byPerson = talliesBy(cohort, (person) => person);
  const columns = [0, 1, 2].map((k) =>
    Float64Array.from(cohort.ids, (_, person) => byPerson.get(person)?.[k] ?? 0),
  );
  return {
    knowledge: 'draw',
    finds({ codes, count, values }, errorRate) {
      const totals = columns.map((column) => totalsBy(codes, count + 1, column));
      const between = (from: number, to: number): Tally =>
        totals.map((one) => one.subarray(from, to).reduce((a, b) => a + b, 0)) as Tally;
      const sets = Array.from({ length: count + 1 }, (_, level) => [
        between(level, level + 1),
        ...(values || level === count ? [between(0, level), between(level, count)] : []),
      ]).flat();
      return sets.some((tally) => departs(tally, errorRate / sets.length));
    },
  };
}
