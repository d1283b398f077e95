import { mean, standardDeviation } from '../../engine/numeric/statistics.js';
import { labelOf, unitOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { engagementOf, hasStates, stateCountOf } from './summaries.js';
import type { JudgedPeriod, Tally } from './summaries.js';

const RECENT_PERIODS = 4;
const FEWEST_RECENT = 2;
/** A departure must be this large, and also beyond what chance and the usual swings would give. */
const COVERAGE_SHARE = 0.25;
const ENGAGEMENT_GAP = 0.15;
const STANDARD_ERRORS = 3;

export interface UnusualWeek {
  readonly period: number;
  readonly message: string;
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

function departs(value: number, recent: number[], least: number, chance: number): boolean {
  const noise = Math.max(chance, standardDeviation(recent));
  return Math.abs(value - mean(recent)) > Math.max(least, STANDARD_ERRORS * noise);
}

function departures(week: Tally, recent: readonly Tally[], stateCount: number): string[] {
  const found: string[] = [];
  const counts = recent.map(({ observed }) => observed);
  const usualCount = mean(counts);
  if (departs(week.observed, counts, COVERAGE_SHARE * usualCount, Math.sqrt(usualCount))) {
    found.push(`${week.observed} people have a state, against about ${Math.round(usualCount)}`);
  }
  const levels = recent.map((tally) => engagementOf(tally, stateCount));
  const level = engagementOf(week, stateCount);
  // A reward between 0 and 1 has a standard deviation of at most a half.
  if (departs(level, levels, ENGAGEMENT_GAP, 0.5 / Math.sqrt(week.observed))) {
    found.push(`engagement is ${percent(level)}, against about ${percent(mean(levels))}`);
  }
  return found;
}

/**
 * Judges the latest periods that an import touches, each against the few before it. What is found
 * here is no outage, and still counts: a bad week is as real as a good one.
 */
export function unusualWeeks(
  program: Program,
  summaries: readonly JudgedPeriod[],
  touched: readonly number[],
): UnusualWeek[] {
  const weeks = summaries.filter(hasStates);
  const stateCount = stateCountOf(program, weeks);

  return weeks.slice(-RECENT_PERIODS).flatMap((week) => {
    const recent = weeks.filter(({ period }) => period < week.period).slice(-RECENT_PERIODS);
    if (!touched.includes(week.period) || week.confirmed || recent.length < FEWEST_RECENT)
      return [];
    const found = departures(week, recent, stateCount);
    if (found.length === 0) return [];
    const unit = unitOf(program);
    const message =
      `In ${unit} ${labelOf(program, week.period)}, ${found.join(', and ')} before. ` +
      `Check the file, and void the ${unit} if the telephones were down.`;
    return [{ period: week.period, message }];
  });
}
