import { expectedReward } from '../src/engine/bandit/arms.js';
import { callEffects } from '../src/engine/evaluation/doubly-robust.js';
import { ESTIMATORS } from '../src/engine/evaluation/estimators.js';
import type { Gain } from '../src/engine/evaluation/estimators.js';
import { dot } from '../src/engine/numeric/linear.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { SHAPES } from '../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { fitMethod } from '../src/engine/workflows/fits.js';
import { Study } from '../src/engine/workflows/study.js';
import { printTable } from './measure.js';

const PROGRAMS = 500;
const PEOPLE = 1000;
const NEXT_PERIOD = ESTIMATORS.filter(({ horizon }) => horizon === 1);

interface Result {
  readonly callsWork: boolean;
  readonly logged: boolean;
  readonly truth: number;
  /** By estimator. */
  readonly gains: readonly Gain[];
}

/** What `auto` reports of its own list, beside what that same list truly gains. */
async function judge(seed: number): Promise<Result> {
  const callsWork = seed % 2 === 0;
  const logged = seed % 3 !== 0;
  const { cohort, truth } = madeUpProgram({
    people: PEOPLE,
    weeks: 10,
    shape: SHAPES[seed % SHAPES.length],
    effect: callsWork ? 1 : 0,
    calling: logged ? 'random' : 'targeted',
    gaps: seed % 7 < 2 ? 0.1 : 0,
    seed,
  });
  const study = new Study(cohort, { budget: 0.05 * PEOPLE, seed });
  const { heldOut } = await fitMethod(study, { method: 'auto' });
  if (!heldOut) throw new Error(`Program ${seed} is too thin.`);

  const { log, discount, budgetShare } = study;
  const chances = study.chances(heldOut[1]);
  const effects = callEffects(log, heldOut[0].next);
  const judged = { log, chances, effects, discount, budgetShare, worlds: () => [] };
  const trueEffects = chances.map((_, i) => {
    const [without, called] = [0, 1].map((a) =>
      expectedReward(truth, log.person[i], a, log.from[i]),
    );
    return called - without;
  });
  return {
    callsWork,
    logged,
    truth: dot(chances, trueEffects) / sum(chances) - mean(trueEffects),
    gains: NEXT_PERIOD.map((estimator) => estimator.gain(judged)),
  };
}

export default async function honesty(): Promise<void> {
  const results: Result[] = [];
  for (let seed = 0; seed < PROGRAMS; seed++) {
    results.push(await judge(seed));
    if (results.length % 50 === 0) console.error(`${results.length} of ${PROGRAMS} programs`);
  }

  const groups = {
    all: results,
    'calls work': results.filter(({ callsWork }) => callsWork),
    'calls do nothing': results.filter(({ callsWork }) => !callsWork),
    'propensities estimated': results.filter(({ logged }) => !logged),
  };
  const rows = NEXT_PERIOD.flatMap(({ name }, k) =>
    Object.entries(groups).map(([group, some]) => {
      const per100 = (value: (gain: Gain, truth: number) => number | boolean): string =>
        (100 * mean(some.map(({ gains, truth }) => Number(value(gains[k], truth))))).toFixed(1);
      return {
        Estimator: name,
        Programs: `${group} (${some.length})`,
        'True gain': per100((_, truth) => truth),
        'Mean estimate': per100(({ estimate }) => estimate),
        'Interval width': per100(({ low, high }) => high - low),
        'Covers, %': per100(({ low, high }, truth) => low <= truth && truth <= high),
        'Gain claimed, %': per100(({ low }) => low > 0),
      };
    }),
  );
  printTable("The gain of auto's list over random calling, per 100 calls", rows);
}
