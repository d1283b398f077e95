import type { Cohort } from '../cohort/cohort.js';
import { periodLabel, periodUnit } from '../cohort/periods.js';
import { portion } from '../contracts/learner.js';
import type { OnProgress } from '../contracts/learner.js';
import { withInterval } from '../numeric/intervals.js';
import { Random } from '../numeric/random.js';
import { mean, standardDeviation } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import { figure } from './audit/words.js';
import { divide, DIVIDERS } from './sites/dividers.js';
import { gainOfSplit, splitBySize, wholeCalls } from './sites/division.js';
import { seasonProblem } from './sites/season-problem.js';
import type { BadSeasonsSettings, SeasonProblem } from './sites/season-problem.js';
import type { TrainedModel } from './trained-model.js';

const DRAWS = 60;
const READING_SHARE = 0.3;

export const SPLITS = ['present', 'by-size', ...DIVIDERS] as const;
type SplitName = (typeof SPLITS)[number];

/** Figures are the engaged periods that one period's calls add, with later ones discounted. */
export interface JudgedSplit {
  readonly method: SplitName;
  /** In the order of the report's sites. The present split's are means, so need not be whole. */
  readonly budgets: readonly number[];
  /** In the order of the report's seasons. */
  readonly bySeason: readonly Estimate[];
  readonly worst: Estimate;
  readonly average: Estimate;
  /** Its worst case less the present split's. */
  readonly gain: Estimate;
}

/** Plain JSON. It names no person. */
export interface BadSeasons {
  readonly simulated: true;
  readonly verdict: string;
  /** Whether the proposal's worst case is shown to be better than the present split's. */
  readonly recommended: boolean;
  /** The method whose split does best in its worst season. */
  readonly proposal: SplitName;
  readonly budget: number;
  /** The part of it that is kept for people at no listed site. */
  readonly keptBack: number;
  readonly sites: readonly { site: string; people: number; present: number; proposed: number }[];
  readonly seasons: readonly { name: string; from: string; to: string; calls: number }[];
  readonly splits: readonly JudgedSplit[];
  readonly warnings: readonly string[];
}

function spreadOf(draws: readonly number[]): Estimate {
  return withInterval(mean(draws), standardDeviation(draws), draws.length - 1);
}

/** Every split meets the same draws of what the seasons may have been like. The first is the present. */
function judge(
  { division, seasons, worldsOf }: SeasonProblem,
  splits: readonly (readonly [SplitName, Float64Array])[],
  random: Random,
): JudgedSplit[] {
  // Shape [draw][split][season].
  const gains = Array.from({ length: DRAWS }, () => {
    const worlds = worldsOf(random);
    return splits.map(([, split]) => worlds.map((world) => gainOfSplit(division, world, split)));
  });
  return splits.map(([method, split], k) => ({
    method,
    budgets: [...split],
    bySeason: seasons.map((_, season) => spreadOf(gains.map((draw) => draw[k][season]))),
    worst: spreadOf(gains.map((draw) => Math.min(...draw[k]))),
    average: spreadOf(gains.map((draw) => mean(draw[k]))),
    gain: spreadOf(gains.map((draw) => Math.min(...draw[k]) - Math.min(...draw[0]))),
  }));
}

function verdictOn(proposal: JudgedSplit, present: JudgedSplit, unit: string): string {
  const show = (value: number): string => figure(value, 1);
  const { estimate, low, high } = proposal.gain;
  const change = `${show(estimate)} engaged ${unit}s (95% interval ${show(low)} to ${show(high)}), from ${show(present.worst.estimate)}`;
  if (low <= 0) {
    return `Keep the present split. In simulation, no other is shown to do better in its worst season: the best would change what a ${unit}'s calls add by ${change}.`;
  }
  const cost = present.average.estimate - proposal.average.estimate;
  const price = cost > 0 ? ` In an average season it would lower that by ${show(cost)}.` : '';
  return `In simulation, the proposed split does better in its worst season: it raises what a ${unit}'s calls add by ${change}.${price}`;
}

/** Divides the budget among sites so that calls add the most in the worst of some past seasons. */
export async function badSeasons(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: BadSeasonsSettings,
  { onProgress }: { onProgress?: OnProgress } = {},
): Promise<BadSeasons> {
  const { budget, seed = 0 } = settings;
  onProgress?.({ stage: 'reading the seasons', done: 0 });
  const problem = seasonProblem(cohort, trained, settings);
  const { division, sites } = problem;
  const learning = { seed, onProgress: portion(onProgress, READING_SHARE, 1) };
  const found = {
    'by-size': splitBySize(division),
    ...(await divide(division, problem.worldsOf(), learning)),
  };
  const [, ...methods] = SPLITS;
  const whole = methods.map((name) => [name, wholeCalls(found[name], division.budget)] as const);
  const splits = judge(
    problem,
    [['present', problem.present], ...whole],
    new Random(seed, 'seasons'),
  );
  const [present, ...others] = splits;
  const proposal = others.reduce((a, b) => (b.worst.estimate > a.worst.estimate ? b : a));
  return {
    simulated: true,
    verdict: verdictOn(proposal, present, periodUnit(cohort.calendar)),
    recommended: proposal.gain.low > 0,
    proposal: proposal.method,
    budget,
    keptBack: budget - division.budget,
    sites: sites.names.map((site, k) => ({
      site,
      people: sites.callable[k].length,
      present: present.budgets[k],
      proposed: proposal.budgets[k],
    })),
    seasons: problem.seasons.map(({ name, from, to, calls }) => ({
      name,
      from: periodLabel(from, cohort.calendar),
      to: periodLabel(to, cohort.calendar),
      calls,
    })),
    splits,
    warnings: problem.warnings,
  };
}
