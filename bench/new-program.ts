import { whittleIndices } from '../src/engine/bandit/whittle.js';
import type { Cohort } from '../src/engine/cohort/cohort.js';
import { transitionsOf } from '../src/engine/cohort/transitions.js';
import type { Model } from '../src/engine/contracts/model.js';
import { fitHierarchical } from '../src/engine/learners/hierarchical.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { scoreBatch } from '../src/engine/planners/whittle.js';
import { select } from '../src/engine/selection/selector.js';
import type { Selection } from '../src/engine/selection/selector.js';
import { SHAPES } from '../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { simulate } from '../src/engine/simulation/simulator.js';
import type { Policy } from '../src/engine/simulation/simulator.js';
import { plan } from '../src/engine/workflows/plan.js';
import { meanAndError, printTable } from './measure.js';

const PEOPLE = 5000;
const WEEKS = 20;
const RETRAINING_WEEKS = 4;
const SETTINGS = { budget: 250, explore: 0.1, discount: 0.9 };

type Entrant = (program: MadeUpProgram, seed: number) => Policy;

const planned =
  (planner: string, plannerOptions = {}): Entrant =>
  (_, seed) =>
  (cohort, period) =>
    plan(cohort, undefined, { ...SETTINGS, planner, plannerOptions, period, seed });

const listBy = (values: Float64Array, period: number, seed: number): Selection =>
  select({ ...SETTINGS, values, standing: new Uint8Array(PEOPLE), period, seed });

const retrainedAfter =
  (randomWeeks: number): Entrant =>
  (program, seed) => {
    let model: Model | undefined;
    return (cohort, period) => {
      const week = period - program.period - 1;
      if (week < randomWeeks) return planned('random')(program, seed)(cohort, period);
      if (week % RETRAINING_WEEKS === 0)
        ({ model } = fitHierarchical(cohort, transitionsOf(cohort)));
      return listBy(scoreBatch({ ...SETTINGS, cohort, model, period }).values, period, seed);
    };
  };

const knowing: Entrant = ({ truth }, seed) => {
  const { indices } = whittleIndices(truth, SETTINGS);
  const indexOf = ({ history }: Cohort, person: number): number =>
    indices[2 * person + history.state[history.start[person + 1] - 1]];
  return (cohort, period) =>
    listBy(
      Float64Array.from(cohort.ids, (_, person) => indexOf(cohort, person)),
      period,
      seed,
    );
};

const nobody: Entrant = () => () => ({ listed: [], propensity: new Float64Array(PEOPLE) });

const ENTRANTS: Record<string, Entrant> = {
  random: planned('random'),
  wiql: planned('wiql'),
  'extreme-whittle': planned('extreme-whittle'),
  'uc-whittle, value': planned('uc-whittle'),
  'uc-whittle, penalty': planned('uc-whittle', { form: 'penalty' }),
  'random for 4 weeks, then whittle': retrainedAfter(4),
  'random for 8 weeks, then whittle': retrainedAfter(8),
  thompson: planned('thompson'),
  'true transitions': knowing,
};

/** The weeks of engagement in all, on one made-up program of each shape. */
async function engagedWeeks(entrant: Entrant): Promise<number[]> {
  const totals = [];
  for (const [seed, shape] of SHAPES.entries()) {
    const program = madeUpProgram({ people: PEOPLE, weeks: 1, shape, seed });
    const { engagement } = await simulate(program, entrant(program, seed), {
      periods: WEEKS,
      seed,
    });
    totals.push(PEOPLE * sum(engagement));
  }
  return totals;
}

export default async function newProgram(): Promise<void> {
  const floor = await engagedWeeks(nobody);
  const gains: Record<string, number[]> = {};
  for (const [name, entrant] of Object.entries(ENTRANTS)) {
    gains[name] = (await engagedWeeks(entrant)).map((total, k) => total - floor[k]);
  }
  printTable(
    `A new program of ${PEOPLE} made-up people over ${WEEKS} weeks`,
    Object.entries(gains).map(([name, own]) => ({
      Planner: name,
      'Engaged weeks gained': meanAndError(own, 0),
      "Less thompson's": meanAndError(
        own.map((gain, k) => gain - gains.thompson[k]),
        0,
      ),
      "Times random's": (mean(own) / mean(gains.random)).toFixed(2),
    })),
  );
}
