import { mostPromising, weightedSum } from '../bandit/decomposed-ucb.js';
import type { Belief } from '../bandit/decomposed-ucb.js';
import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { UNKNOWN } from '../cohort/history.js';
import type { CategoryFeature } from '../cohort/people.js';
import { periodLabel } from '../cohort/periods.js';
import { groupingOf, membersOf, SMALLEST_GROUP } from '../evaluation/groups.js';
import { responseTo } from '../evaluation/response.js';
import type { Reading } from '../evaluation/response.js';
import { InputError } from '../input-error.js';
import { normalInterval } from '../numeric/intervals.js';
import { mean, standardDeviation, sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';

const MOST_SITES = 200;

/** The periods whose lists were worked under one value. Their states are its results. */
export interface Round {
  readonly value: number;
  readonly first: number;
  readonly last: number;
}

export interface SiteResponse {
  readonly site: string;
  /** Its weight in the whole: its share of the people. */
  readonly share: number;
  /** At each value. */
  readonly expected: readonly Estimate[];
}

export interface Proposal {
  /** The round that it is for, from 1. */
  readonly round: number;
  readonly value: number;
  readonly verdict: string;
  /** The whole program's engagement at each value. Empty until a round has results. */
  readonly expected: readonly Estimate[];
  readonly sites: readonly SiteResponse[];
  readonly warnings: readonly string[];
}

function readingOf(
  { history, stateCount }: Cohort,
  people: Int32Array,
  { first, last }: Round,
): Omit<Reading, 'candidate'> | undefined {
  const rewards: number[] = [];
  for (const person of people) {
    let [total, seen] = [0, 0];
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      const inRound = history.period[row] >= first && history.period[row] <= last;
      if (!inRound || history.state[row] === UNKNOWN) continue;
      total += history.state[row];
      seen++;
    }
    if (seen > 0) rewards.push(total / seen / (stateCount - 1));
  }
  if (rewards.length < SMALLEST_GROUP) return undefined;
  return { engagement: mean(rewards), variance: standardDeviation(rewards) ** 2 / rewards.length };
}

const estimatesOf = ({ mean: means, variance }: Belief): Estimate[] =>
  Array.from(means, (centre, x) => normalInterval(centre, Math.sqrt(variance[x])));

function verdictOn(values: readonly number[], expected: readonly Estimate[], next: number): string {
  const best = expected.reduce((top, at, x) => (at.estimate > expected[top].estimate ? x : top), 0);
  const clear = expected.every(({ high }, x) => x === best || high < expected[best].low);
  const standing = clear
    ? `${values[best]} has done clearly best.`
    : `${values[best]} looks best so far, but the results do not show that it is.`;
  const reason = next === best ? '' : ', since it is uncertain enough that it could be better';
  return `${standing} Try ${values[next]} next${reason}.`;
}

function checkEnded(cohort: Cohort, rounds: readonly Round[]): void {
  const last = rounds.at(-1)?.last;
  if (last === undefined || (observedSpan(cohort)?.last ?? -Infinity) >= last) return;
  throw new InputError(
    `The latest round has no results yet. Ask again once the states of ${periodLabel(last, cohort.calendar)} are in.`,
  );
}

/** The value to try next, from what each site did in the rounds so far. `values` ascend. */
export function proposeValue(
  cohort: Cohort,
  site: CategoryFeature,
  values: readonly number[],
  rounds: readonly Round[],
): Proposal {
  checkEnded(cohort, rounds);
  const { names, codes } = groupingOf(site, MOST_SITES);
  const measured = membersOf(codes, names.length)
    .map((people, k) => ({
      site: names[k],
      size: people.length,
      readings: rounds.map((round) => readingOf(cohort, people, round)),
    }))
    .filter(({ readings }) => readings.some(Boolean));
  const warnings = rounds.flatMap((_, r) =>
    measured.some(({ readings }) => readings[r])
      ? []
      : [`Round ${r + 1} is left out: no site had ${SMALLEST_GROUP} people observed in it.`],
  );
  const round = rounds.length + 1;
  if (measured.length === 0) {
    const value = values[Math.floor((values.length - 1) / 2)];
    const verdict = `There are no results yet. Start in the middle, with ${value}.`;
    return { round, value, verdict, expected: [], sites: [], warnings };
  }

  const people = sum(measured.map(({ size }) => size));
  const shares = measured.map(({ size }) => size / people);
  const beliefs = measured.map(({ readings }) =>
    responseTo(
      values,
      readings.flatMap((reading, r) =>
        reading ? { ...reading, candidate: values.indexOf(rounds[r].value) } : [],
      ),
    ),
  );
  const whole = weightedSum(beliefs, shares);
  const next = mostPromising(whole, round);
  const expected = estimatesOf(whole);
  const sites = measured.map(({ site: name }, k) => ({
    site: name,
    share: shares[k],
    expected: estimatesOf(beliefs[k]),
  }));
  const verdict = verdictOn(values, expected, next);
  return { round, value: values[next], verdict, expected, sites, warnings };
}
