import { asMultiArms } from '../../bandit/multi-arms.js';
import { observedSpan, subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { everyoneAt } from '../../cohort/transitions.js';
import { allTransitions } from '../../contracts/model.js';
import type { Costs } from '../../contracts/planner.js';
import { leakWarning } from '../../validity/leaks.js';
import { InputError } from '../../input-error.js';
import { Random } from '../../numeric/random.js';
import { beliefs } from '../../planners/belief.js';
import { eligibility, Standing } from '../../selection/eligibility.js';
import type { Rules } from '../../selection/eligibility.js';
import type { Domain } from '../../simulation/domain.js';
import type { Episode } from '../../simulation/episode.js';
import { cohortOfWorld, knownModel } from '../../simulation/known-model.js';
import { train } from '../train.js';
import { misfit } from '../trained-model.js';
import type { TrainedModel } from '../trained-model.js';

/** A sample has this many people, or more if the smallest budget would buy it too few calls. */
const SAMPLE = { least: 1000, most: 20_000, calls: 20 };

/** Where planners are tried. */
export interface Stage {
  /** The domain's name; null for a program. */
  readonly domain: string | null;
  /** Those who are simulated, and how many people they stand for. */
  readonly cohort: Cohort;
  readonly people: number;
  /** What the planners are told. */
  readonly trained: TrainedModel;
  /** Whether the truth differs between runs, as the model is unsure of it. */
  readonly uncertain: boolean;
  readonly warnings: readonly string[];
  start(random: Random): Episode;
}

interface ProgramStaging extends Rules {
  readonly budgets: readonly number[];
  readonly costs: Costs;
  readonly seed: number;
}

function sampleOf(present: Int32Array, { budgets, costs, seed }: ProgramStaging): Int32Array {
  const forCalls = (present.length * SAMPLE.calls * Math.max(...costs)) / Math.min(...budgets);
  const size = Math.min(present.length, SAMPLE.most, Math.max(SAMPLE.least, Math.ceil(forCalls)));
  const places = new Random(seed, 'what-if sample').sample(present.length, size);
  return places.map((place) => present[place]).sort();
}

function caveatsOf({ report }: TrainedModel, uncertain: boolean): string[] {
  const unproven =
    'The data do not show that calls help, so any gain here is what the model guesses and no more.';
  const certain =
    'This model does not know how unsure it is, so the intervals show chance alone and are too narrow.';
  return [
    ...(report.leaks ?? []).map(leakWarning),
    ...(report.harm
      ? ['Calls are shown to do harm, and the simulated lists spare those harmed.']
      : []),
    ...(report.evaluation?.callsHelp ? [] : [unproven]),
    ...(uncertain ? [] : [certain]),
  ];
}

/** A program's active people as they are now, with its model taken as the truth. */
export function programStage(whole: Cohort, trained: TrainedModel, staging: ProgramStaging): Stage {
  const { model } = trained;
  const period = observedSpan(whole)?.last;
  const fault = misfit(trained, whole);
  if (fault) throw new InputError(fault);
  if (period === undefined || !model.transitions) {
    throw new InputError(
      'There is nothing to simulate: the model has not learned what a call does. It needs a history with some calls.',
    );
  }
  const standing = eligibility(whole, period + 1, { programLength: staging.programLength });
  const present = positionsWhere(standing.length, (who) => standing[who] === Standing.outranked);
  if (present.length === 0) throw new InputError('There is nobody active to simulate.');

  const cohort = subCohort(whole, sampleOf(present, staging));
  const now = everyoneAt(cohort, period);
  const expected = allTransitions(model, cohort, now);
  if (expected.actionCount !== staging.costs.length) {
    throw new InputError(
      "The model was trained for other actions than the program's. Train again.",
    );
  }
  const belief = beliefs(cohort, expected, period);
  const size = cohort.stateCount;
  const uncertain = model.draw !== undefined && expected.actionCount === 2;
  return {
    ...{ domain: null, cohort, people: present.length, trained, uncertain },
    warnings: caveatsOf(trained, uncertain),
    start(random) {
      const drawn = uncertain ? model.draw?.(cohort, now, random) : undefined;
      const states = Int8Array.from(now.person, (who) => random.category(belief, who * size, size));
      return { cohort, truth: drawn ? asMultiArms(drawn) : expected, states, period };
    },
  };
}

/** One world of a paper's domain, whose dynamics the planners are told. */
export async function domainStage(domain: Domain, people: number, seed: number): Promise<Stage> {
  const { name, budget, discount, seenOnContact } = domain;
  const world = domain.world(people, new Random(seed, 'world'));
  const cohort = cohortOfWorld(world);
  // One period teaches nothing, so this is just a report that claims no evidence.
  const { report } = await train(cohort, { budget, discount, seed });
  return {
    ...{ domain: name, cohort, people, uncertain: false, warnings: [] },
    trained: { model: knownModel(world), report },
    start: () => ({ ...world, cohort, period: 0, seenOnContact }),
  };
}
