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
import { meanInterval, normalInterval } from '../numeric/intervals.js';
import { mean, standardDeviation, sum } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';

const MOST_SITES = 200;

/** The periods whose lists were worked under one value. Their states are its results. */
export interface Round {
  readonly value: number;
  readonly first: number;
  readonly last: number;
  /** Those of its periods in which the value was not in force after all. */
  readonly untried?: readonly number[];
}

/** What was observed in a round, which is not an effect of its value. */
export interface RoundResult {
  /** The round, from 1. */
  readonly round: number;
  readonly value: number;
  readonly people: number;
  readonly engagement: Estimate;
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
  /** Of the rounds that are not left out. Absent in a proposal from before any were kept. */
  readonly results?: readonly RoundResult[];
  readonly warnings: readonly string[];
}

/** Each one's mean reward in a round, for those who were observed in it. */
function rewardsIn(
  { history, stateCount }: Cohort,
  people: Int32Array,
  { first, last, untried = [] }: Round,
): number[] {
  const rewards: number[] = [];
  for (const person of people) {
    let [total, seen] = [0, 0];
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      const period = history.period[row];
      const inRound = period >= first && period <= last && !untried.includes(period);
      if (!inRound || history.state[row] === UNKNOWN) continue;
      total += history.state[row];
      seen++;
    }
    if (seen > 0) rewards.push(total / seen / (stateCount - 1));
  }
  return rewards.length < SMALLEST_GROUP ? [] : rewards;
}

function readingOf(rewards: readonly number[], candidate: number): Reading {
  const variance = standardDeviation(rewards) ** 2 / rewards.length;
  return { candidate, engagement: mean(rewards), variance };
}

/** An interval for engagement must not run past 0 or 1. */
function asShare(figure: Estimate): Estimate {
  const [estimate, low, high] = [figure.estimate, figure.low, figure.high].map((value) =>
    Math.max(0, Math.min(1, value)),
  );
  return { ...figure, estimate, low, high };
}

const estimatesOf = ({ mean: means, variance }: Belief): Estimate[] =>
  Array.from(means, (centre, x) => asShare(normalInterval(centre, Math.sqrt(variance[x]))));

/** What the model expects of a value that nobody tried is a guess, so only the tried are ranked. */
function verdictOn(
  values: readonly number[],
  expected: readonly Estimate[],
  results: readonly RoundResult[],
  next: number,
): string {
  const [best, ...rivals] = values
    .map((value, x) => ({ value, ...expected[x] }))
    .filter(({ value }) => results.some((result) => result.value === value))
    .sort((a, b) => b.estimate - a.estimate);
  const step = `Try ${next} ${results.some(({ value }) => value === next) ? 'again' : 'next'}`;
  if (rivals.length === 0) {
    return `Only one value, ${best.value}, has been tried, so the results do not show which is best. ${step}.`;
  }
  const among = `Of the ${rivals.length + 1} values tried, ${best.value}`;
  const standing = rivals.every(({ high }) => high < best.low)
    ? `${among} has done clearly best.`
    : `${among} looks best so far, but the results do not show that it is.`;
  const reason = next === best.value ? '' : ', since it could still prove better';
  return `${standing} ${step}${reason}.`;
}

function whyLeftOut({ first, last, untried = [] }: Round): string {
  return untried.length > last - first
    ? 'its value was never in force'
    : `no site had ${SMALLEST_GROUP} people observed in it`;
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
      rewards: rounds.map((round) => rewardsIn(cohort, people, round)),
    }))
    .filter(({ rewards }) => rewards.some(({ length }) => length > 0));
  const results = rounds.flatMap(({ value }, r): RoundResult[] => {
    const all = measured.flatMap(({ rewards }) => rewards[r]);
    if (all.length === 0) return [];
    return [{ round: r + 1, value, people: all.length, engagement: asShare(meanInterval(all)) }];
  });
  const warnings = rounds.flatMap((one, r) =>
    results.some(({ round }) => round === r + 1)
      ? []
      : [`Round ${r + 1} is left out: ${whyLeftOut(one)}.`],
  );
  const round = rounds.length + 1;
  if (results.length === 0) {
    const value = values[Math.floor((values.length - 1) / 2)];
    const verdict = `There are no results yet. Start in the middle, with ${value}.`;
    return { round, value, verdict, expected: [], sites: [], results, warnings };
  }

  const people = sum(measured.map(({ size }) => size));
  const shares = measured.map(({ size }) => size / people);
  const beliefs = measured.map(({ rewards }) =>
    responseTo(
      values,
      rewards.flatMap((some, r) =>
        some.length > 0 ? readingOf(some, values.indexOf(rounds[r].value)) : [],
      ),
    ),
  );
  const whole = weightedSum(beliefs, shares);
  const value = values[mostPromising(whole, round)];
  const expected = estimatesOf(whole);
  const sites = measured.map(({ site: name }, k) => ({
    site: name,
    share: shares[k],
    expected: estimatesOf(beliefs[k]),
  }));
  const verdict = verdictOn(values, expected, results, value);
  return { round, value, verdict, expected, sites, results, warnings };
}
