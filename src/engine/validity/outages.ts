import { sum } from '../numeric/statistics.js';

/** A week's attempts are counted in this many parts, of six hours each. */
export const WEEK_PARTS = 28;

/** What a listening log shows of one week's attempts. */
export interface Sending {
  /** How many people had any, and how many count as not engaged for having none. */
  readonly tried: number;
  readonly silent: number;
  /** For each part of the week, how many people had one in it. */
  readonly triedIn: readonly number[];
}

export interface PeriodTally {
  readonly period: number;
  /** How many people have a state. */
  readonly observed: number;
  readonly stateSum: number;
  readonly topState: number;
  /** Null unless a listening log covers the period. */
  readonly sending: Sending | null;
}

export const OUTAGE_CAUSES = ['not_sent', 'cut_short', 'not_heard'] as const;

/** A period whose states tell of the provider or of the export, and not of the people. */
export interface Outage {
  readonly cause: (typeof OUTAGE_CAUSES)[number];
  /** What was seen, as a clause. */
  readonly sign: string;
}

interface Count {
  readonly some: number;
  readonly of: number;
}

interface Week extends PeriodTally {
  /** In people at the top state, so that with two states it is how many were engaged. */
  readonly engaged: number;
}

/** The weeks that one is judged against. The nearest is last. */
interface Usual {
  readonly weeks: readonly Week[];
  /** The nearest that needed no confirming. */
  readonly nearest: Week;
}

const WEEKS_COMPARED = 4;
/** Shares of the usual engagement. One week shows no trend, so against it only the lower counts. */
const COLLAPSE = { deep: 1 / 3, total: 0.1 };
/** Where nearly everyone is tried each week, the silence of a quarter of them is not their doing. */
const TRIED = { nearlyAll: 0.9, tooFew: 0.75 };
/** The end of a week matters if it usually has this share of the attempts. */
const LATE_SHARE = 0.1;
/**
 * How seldom chance alone may give such a week. None at all is what an outage looks like, and the
 * last week is where an export stops, so these need less evidence.
 */
const CHANCE = { few: 1e-4, none: 0.003, noneAtTheEnd: 0.01 };
/** With no week to compare, this many people must have been tried in vain. */
const FEWEST_UNHEARD = 30;

const shareOf = ({ some, of }: Count): number => some / of;
const percent = (share: number): string => `${Math.round(100 * share)}%`;

function lowerMedian(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

/** Stirling's series, which is within a thousandth from 1 up. Programs are too large to sum the logs. */
function logFactorial(n: number): number {
  return n === 0
    ? 0
    : n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n) - 1 / (360 * n ** 3);
}

const logChoose = (n: number, k: number): number =>
  logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** Fisher's exact test: the chance of so few, were the week like the others. */
function chanceOfSoFew(week: Count, others: readonly Count[]): number {
  const all = week.of + sum(others.map(({ of }) => of));
  const marked = week.some + sum(others.map(({ some }) => some));
  const rest = all - marked;
  let term = Math.exp(
    logChoose(marked, week.some) + logChoose(rest, week.of - week.some) - logChoose(all, week.of),
  );
  let chance = 0;
  for (let k = week.some; k >= 0 && term > 0; k--) {
    chance += term;
    term *= (k * (rest - week.of + k)) / ((marked - k + 1) * (week.of - k + 1));
  }
  return chance;
}

function isBeyondChance(week: Count, others: readonly Count[], forNone = CHANCE.none): boolean {
  return chanceOfSoFew(week, others) < (week.some === 0 ? forNone : CHANCE.few);
}

const engagedIn = ({ engaged, observed }: Week): Count => ({ some: engaged, of: observed });

/** A steep decline is no outage, so the fall must also be sudden. */
function notHeard(week: Week, { weeks, nearest }: Usual, isFirst: boolean): Outage | undefined {
  const [own, others] = [engagedIn(week), weeks.map(engagedIn)];
  const usual = Math.min(lowerMedian(others.map(shareOf)), shareOf(engagedIn(nearest)));
  const limit = isFirst || weeks.length === 1 ? COLLAPSE.total : COLLAPSE.deep;
  if (shareOf(own) >= limit * usual || !isBeyondChance(own, others)) return undefined;
  const sign = `engagement is ${percent(shareOf(own))}, against about ${percent(usual)}`;
  return { cause: 'not_heard', sign };
}

/** Only where silence counts as not engaged do people have a state without having been tried. */
function notSent(week: Week, { weeks }: Usual): Outage | undefined {
  const triedIn = ({ sending }: Week): Count[] =>
    sending ? [{ some: sending.tried, of: sending.tried + sending.silent }] : [];
  const [own, others] = [triedIn(week).at(0), weeks.flatMap(triedIn)];
  if (!own?.of || others.length === 0) return undefined;
  const usual = lowerMedian(others.map(shareOf));
  const limit = usual >= TRIED.nearlyAll ? TRIED.tooFew : COLLAPSE.total;
  if (shareOf(own) >= limit * usual || !isBeyondChance(own, others)) return undefined;
  const sign = `the log has ${percent(shareOf(own))} of people, against about ${percent(usual)}`;
  return { cause: 'not_sent', sign };
}

/** Messages that only went out earlier than usual are all there, so the total must fall too. */
function cutShort({ sending }: Week, { weeks }: Usual, isLast: boolean): Outage | undefined {
  const logged = weeks.flatMap((week) => (week.sending?.tried ? [week.sending] : []));
  if (!sending?.tried || logged.length === 0) return undefined;
  for (let part = 1; part < WEEK_PARTS; part++) {
    const lateIn = ({ triedIn }: Sending): Count => ({
      some: sum(triedIn.slice(part)),
      of: sum(triedIn),
    });
    const [own, others] = [lateIn(sending), logged.map(lateIn)];
    const usual = lowerMedian(others.map(shareOf));
    const isShort =
      usual >= LATE_SHARE &&
      shareOf(own) < COLLAPSE.total * usual &&
      own.of < (1 - usual / 2) * others[others.length - 1].of;
    if (isShort && isBeyondChance(own, others, isLast ? CHANCE.noneAtTheEnd : CHANCE.none)) {
      const sign = `the log stops early, where about ${percent(usual)} of attempts come later`;
      return { cause: 'cut_short', sign };
    }
  }
  return undefined;
}

/** A history may truly start with nobody engaged, but a log's first week can be checked by the next. */
function outageAtStart(week: Week, later: readonly Week[]): Outage | undefined {
  if (!week.sending) return undefined;
  const weeks = later.filter(({ engaged }) => engaged > 0).slice(0, WEEKS_COMPARED);
  if (weeks.length > 0) {
    const usual = { weeks: weeks.toReversed(), nearest: weeks[0] };
    return notSent(week, usual) ?? cutShort(week, usual, false) ?? notHeard(week, usual, true);
  }
  const { tried } = week.sending;
  if (week.engaged > 0 || tried < FEWEST_UNHEARD) return undefined;
  return { cause: 'not_heard', sign: `none of the ${tried} people who were tried listened` };
}

/**
 * The outages by period, the confirmed ones included. Each period is judged against the last few
 * that count, so a lasting change becomes the usual once two of its periods have been confirmed.
 */
export function findOutages(
  tallies: readonly PeriodTally[],
  confirmed: ReadonlySet<number> = new Set(),
): Map<number, Outage> {
  const top = tallies.reduce((most, { topState }) => Math.max(most, topState), 1);
  const weeks = tallies
    .filter(({ observed }) => observed > 0)
    .map((tally) => ({ ...tally, engaged: Math.ceil(tally.stateSum / top) }))
    .sort((a, b) => a.period - b.period);
  const outages = new Map<number, Outage>();
  const counted: Week[] = [];
  let nearest: Week | undefined;
  for (const [position, week] of weeks.entries()) {
    const usual = nearest && { weeks: counted.slice(-WEEKS_COMPARED), nearest };
    const outage = usual
      ? (notSent(week, usual) ??
        cutShort(week, usual, position === weeks.length - 1) ??
        notHeard(week, usual, false))
      : outageAtStart(week, weeks.slice(position + 1));
    if (outage) outages.set(week.period, outage);
    else nearest = week;
    if (!outage || confirmed.has(week.period)) counted.push(week);
  }
  return outages;
}
