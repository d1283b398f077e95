import { compareText } from '../../cohort/people.js';
import { periodLabel } from '../../cohort/periods.js';
import type { Calendar } from '../../cohort/periods.js';

/** A period is barely worked below this share of its list, or of the attempts usual nearby. */
export const BARELY_WORKED = 0.25;
const NEARBY = 6;
const FEWEST_USUAL = 10;
/** No more empty periods than this are shown in a row, in case one was mistyped. */
const LONGEST_GAP = 53;
const COUNTS = ['listed', 'withdrawn', 'attempted', 'attempts', 'reached', 'presumed'] as const;

/**
 * A listing is one person in one period. `withdrawn` were taken off before any attempt, `attempted`
 * were tried at least once, and `attempts` counts every try. Of the `reached`, `presumed` are calls
 * from a file that did not say whether they got through.
 */
export type Counts = Readonly<Record<(typeof COUNTS)[number], number>>;

/** Listings that share a period, the site of the person listed, and a caller. */
export interface Work extends Counts {
  readonly period: number;
  readonly site: string;
  readonly caller: string;
}

export interface Tally extends Counts {
  /** attempted / (listed − withdrawn); null if that is 0. */
  readonly attemptRate: number | null;
  /** reached / attempted; null if that is 0. */
  readonly reachRate: number | null;
}

export interface NamedTally extends Tally {
  readonly name: string;
}

export interface PeriodTally extends Tally {
  readonly period: string;
  readonly barelyWorked: boolean;
}

/** Each person is counted once in each. */
export interface Headcount {
  /** In the program at any time in the range. */
  readonly enrolled: number;
  readonly listed: number;
  readonly reached: number;
  /** Of the enrolled, those who had finished the program by the end of the range. */
  readonly completed: number;
}

/** Each of the three lists adds up to the total. */
export interface Operations {
  readonly people: Headcount;
  readonly total: Tally;
  readonly bySite: readonly NamedTally[];
  readonly byCaller: readonly NamedTally[];
  readonly byPeriod: readonly PeriodTally[];
}

export function tally(work: readonly Counts[]): Tally {
  const counts = { listed: 0, withdrawn: 0, attempted: 0, attempts: 0, reached: 0, presumed: 0 };
  for (const one of work) for (const count of COUNTS) counts[count] += one[count];
  const due = counts.listed - counts.withdrawn;
  return {
    ...counts,
    attemptRate: due > 0 ? counts.attempted / due : null,
    reachRate: counts.attempted > 0 ? counts.reached / counts.attempted : null,
  };
}

function split<Key extends keyof Work>(work: readonly Work[], key: Key): Map<Work[Key], Work[]> {
  const parts = new Map<Work[Key], Work[]>();
  for (const one of work) {
    const part = parts.get(one[key]);
    if (part) part.push(one);
    else parts.set(one[key], [one]);
  }
  return parts;
}

function byName(work: readonly Work[], key: 'site' | 'caller'): NamedTally[] {
  return Array.from(split(work, key), ([name, part]) => ({ name, ...tally(part) })).sort((a, b) =>
    compareText(a.name, b.name),
  );
}

/** The median of the periods that had any attempt; 0 if that is too few to tell a lull from luck. */
function usualAttempts(tallies: readonly Tally[]): number {
  const counts = tallies.map(({ attempted }) => attempted).filter((count) => count > 0);
  const median = counts.sort((a, b) => a - b).at(Math.floor(counts.length / 2)) ?? 0;
  return median >= FEWEST_USUAL ? median : 0;
}

export interface Timing {
  readonly calendar: Calendar;
  /** Periods from this one on are still being worked, and are not flagged. */
  readonly current?: number;
}

/** From the first period with a listing to the last, with those between that had none. */
function byPeriod(work: readonly Work[], { calendar, current = Infinity }: Timing): PeriodTally[] {
  const parts = split(work, 'period');
  const worked = [...parts.keys()].sort((a, b) => a - b);
  const periods = worked.flatMap((period, k) => {
    const gap = Math.min((worked.at(k + 1) ?? period + 1) - period, LONGEST_GAP);
    return Array.from({ length: gap }, (_, step) => period + step);
  });
  const tallies = periods.map((period) => tally(parts.get(period) ?? []));
  return tallies.map((one, k) => {
    const usual = usualAttempts(tallies.slice(Math.max(0, k - NEARBY), k + NEARBY + 1));
    const thin = (one.attemptRate ?? 1) < BARELY_WORKED || one.attempted < BARELY_WORKED * usual;
    const barelyWorked = thin && periods[k] < current;
    return { period: periodLabel(periods[k], calendar), ...one, barelyWorked };
  });
}

export function operationsOf(work: readonly Work[], people: Headcount, timing: Timing): Operations {
  return {
    people,
    total: tally(work),
    bySite: byName(work, 'site'),
    byCaller: byName(work, 'caller'),
    byPeriod: byPeriod(work, timing),
  };
}
