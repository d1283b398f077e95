import type { Cohort } from '../cohort/cohort.js';
import { periodUnit } from '../cohort/periods.js';
import { portion } from '../contracts/learner.js';
import type { OnProgress } from '../contracts/learner.js';
import { InputError } from '../input-error.js';
import { meanInterval, scaled, withInterval } from '../numeric/intervals.js';
import { Random } from '../numeric/random.js';
import { mean, standardDeviation } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Domain } from '../simulation/domain.js';
import { advance, expectedNext } from '../simulation/episode.js';
import type { Decision, Episode } from '../simulation/episode.js';
import { plan } from './plan.js';
import { choosePlanner } from './planner-choice.js';
import { withPolicy } from './practice.js';
import type { TrainedModel } from './trained-model.js';
import { verdictOn } from './what-if/curve.js';
import type { Curve, Level } from './what-if/curve.js';
import { checkCount, questionOf, simulatedBudgets } from './what-if/settings.js';
import type { Contender, Question, WhatIfSettings } from './what-if/settings.js';
import { domainStage, programStage } from './what-if/stage.js';
import type { Stage } from './what-if/stage.js';

/** Plain JSON that names nobody. */
export interface WhatIf {
  readonly simulated: true;
  readonly verdict: string;
  readonly warnings: readonly string[];
  /** Null for a program's own model. */
  readonly domain: string | null;
  readonly people: number;
  /** How many were simulated to stand for them. */
  readonly sample: number;
  readonly unit: 'week' | 'period';
  readonly periods: number;
  readonly runs: number;
  readonly seed: number;
  readonly withoutCalls: Estimate;
  readonly curves: readonly Curve[];
}

/** `step` counts the periods from 0. */
type Decide = (episode: Episode, step: number, seed: number) => Decision;

/** A run's first episode, and the seed of its luck. Every planner and budget meets the same. */
interface Start {
  readonly episode: Episode;
  readonly seed: number;
}

function engagementIn({ episode: first, seed }: Start, periods: number, decide: Decide): number {
  let [episode, total] = [first, 0];
  for (let step = 0; step < periods; step++) {
    const decision = decide(episode, step, seed);
    total += expectedNext(episode, decision);
    episode = advance(episode, decision, seed);
  }
  return total / periods;
}

async function deciderFor(
  contender: Contender,
  budget: number,
  { cohort, people, trained: told }: Stage,
  question: Question,
  onProgress: OnProgress,
): Promise<Decide> {
  const share = (budget * cohort.ids.length) / people;
  const settings = { ...question, ...contender };
  const choice = choosePlanner(settings, { budget: share, stateCount: cohort.stateCount });
  const { discount = told.report.discount, seed } = question;
  const goal = { cohort, discount, seed, budgetShare: Math.min(1, budget / people) };
  const trained = await withPolicy(told, choice, goal, onProgress);
  return (episode, step, luck) => {
    // A sample's share of the budget is seldom whole, so the fractions are carried forward.
    const now = Math.floor(share * (step + 1)) - Math.floor(share * step);
    const period = episode.period + 1;
    const list = plan(episode.cohort, trained, { ...settings, budget: now, period, seed: luck });
    if (list.planner === contender.planner) return list;
    throw new InputError(`${contender.planner} cannot be simulated. ${list.warnings.join(' ')}`);
  };
}

/**
 * Where each run has a truth of its own, the question is what the real one gives, so the interval
 * is for one more run. Otherwise it is for their mean.
 */
function intervalOf(values: readonly number[], { uncertain }: Stage): Estimate {
  if (!uncertain) return meanInterval(values);
  const spread = standardDeviation(values) * Math.sqrt(1 + 1 / values.length);
  return withInterval(mean(values), spread, values.length - 1);
}

/** `resultsAt` gives each run's engagement under a budget, and with no calls for 0. */
function curveOf(
  planner: string,
  resultsAt: (budget: number) => readonly number[],
  { budgets, budget: usual }: Question,
  stage: Stage,
): Curve {
  const moreEngaged = (budget: number, than: number): Estimate => {
    const differences = resultsAt(budget).map((result, k) => result - resultsAt(than)[k]);
    return scaled(intervalOf(differences, stage), stage.people);
  };
  const levelAt = (budget: number): Level => ({
    budget,
    engagement: intervalOf(resultsAt(budget), stage),
    gain: moreEngaged(budget, 0),
    ...(usual !== undefined && usual !== budget && { overUsual: moreEngaged(budget, usual) }),
  });
  const points = budgets.map((budget, k) => ({
    ...levelAt(budget),
    step: moreEngaged(budget, k > 0 ? budgets[k - 1] : 0),
  }));
  return { planner, points, ...(usual !== undefined && { usual: levelAt(usual) }) };
}

async function run(stage: Stage, question: Question, onProgress?: OnProgress): Promise<WhatIf> {
  const { planners, periods, runs, seed } = question;
  const starts = Array.from({ length: runs }, (_, k): Start => {
    const random = new Random(seed, 'what-if', k);
    return { seed: random.integer(2 ** 31), episode: stage.start(random) };
  });
  const nothing = { actions: new Uint8Array(stage.cohort.ids.length) };
  const idle = starts.map((start) => engagementIn(start, periods, () => nothing));

  const budgets = simulatedBudgets(question);
  const all = planners.length * budgets.length;
  const curves: Curve[] = [];
  for (const contender of planners) {
    const results: Record<number, number[]> = { 0: idle };
    for (const [place, budget] of budgets.entries()) {
      const done = curves.length * budgets.length + place;
      const part = portion(onProgress, done / all, (done + 1) / all);
      const decide = await deciderFor(contender, budget, stage, question, portion(part, 0, 0.5));
      results[budget] = starts.map((start, k) => {
        part({ stage: 'simulating', done: 0.5 + (0.5 * k) / runs });
        return engagementIn(start, periods, decide);
      });
    }
    curves.push(curveOf(contender.planner, (budget) => results[budget], question, stage));
  }

  const { domain, people, cohort, warnings } = stage;
  const unit = periodUnit(cohort.calendar);
  return {
    simulated: true,
    verdict: verdictOn(curves[0], unit),
    ...{ warnings, domain, people, sample: cohort.ids.length, unit, periods, runs, seed },
    withoutCalls: intervalOf(idle, stage),
    curves,
  };
}

/** Runs planners across budgets, with a program's fitted model as the truth. */
export function whatIf(
  cohort: Cohort,
  trained: TrainedModel,
  settings: WhatIfSettings,
  onProgress?: OnProgress,
): Promise<WhatIf> {
  const question = questionOf(settings, cohort.stateCount);
  const staging = { ...question, budgets: simulatedBudgets(question) };
  return run(programStage(cohort, trained, staging), question, onProgress);
}

/** The same on a paper's domain, by default at the paper's size and around its budget. */
export async function whatIfOnDomain(
  domain: Domain,
  { people = domain.people, ...settings }: WhatIfSettings & { readonly people?: number },
  onProgress?: OnProgress,
): Promise<WhatIf> {
  checkCount('people', people);
  const { seed = 0, budget = Math.ceil((domain.budget * people) / domain.people) } = settings;
  const stage = await domainStage(domain, people, seed);
  const question = questionOf(
    { ...settings, budget, costs: domain.costs },
    stage.cohort.stateCount,
  );
  return run(stage, question, onProgress);
}
