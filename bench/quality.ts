import { learnerNamed } from '../src/engine/catalogue.js';
import { everyoneAt } from '../src/engine/cohort/transitions.js';
import type { Learned } from '../src/engine/contracts/learner.js';
import { resolveOptions } from '../src/engine/contracts/options.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { lifts } from '../src/engine/simulation/lift.js';
import { SHAPES } from '../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram, ProgramDesign } from '../src/engine/simulation/made-up-program.js';
import type { Attempt } from '../src/engine/workflows/fit-task.js';
import { meanAndError, printTable } from './measure.js';

const goal = { discount: 0.9, budgetShare: 0.05 };
const DESIGNS: Partial<ProgramDesign>[] = [
  { people: 1500 },
  { people: 5000 },
  { people: 3000, calling: 'targeted' },
  { people: 2000, gaps: 0.15, newcomers: 0.3, stateCount: 3 },
];
const ATTEMPTS: Attempt[] = [
  { method: 'hierarchical' },
  { method: 'dr-whittle' },
  { method: 'sim-dfl' },
  { method: 'dec-dfl' },
  { method: 'two-stage' },
  { method: 'df-whittle' },
  { method: 'two-stage-mse' },
  { method: 'dec-dfl', options: { target: 'counts' } },
];

/** Each attempt's lift, and then random calling's. */
async function liftsOn(program: MadeUpProgram): Promise<number[]> {
  const { cohort, period } = program;
  const earlier: Learned[] = [];
  for (const attempt of ATTEMPTS) {
    const learner = learnerNamed(attempt.method);
    const options = resolveOptions(learner, attempt.options);
    earlier.push(await learner.learn({ ...goal, cohort, options, earlier, seed: 0 }));
  }
  const none = new Float64Array(cohort.ids.length * cohort.stateCount);
  const tables = earlier.map(
    ({ model }) =>
      model.indices?.(cohort, everyoneAt(cohort, period), goal.discount).indices ?? none,
  );
  return lifts(program, [...tables, none], goal);
}

export default async function quality(): Promise<void> {
  const byShape: number[][][] = [];
  for (const [s, shape] of SHAPES.entries()) {
    byShape.push([]);
    for (const [d, design] of DESIGNS.entries()) {
      byShape[s].push(await liftsOn(madeUpProgram({ ...design, shape, seed: 1000 + 10 * s + d })));
    }
  }

  const all = byShape.flat();
  const names = ATTEMPTS.map(({ method, options }) => (options ? `${method}, on counts` : method));
  const rows = [...names, 'random'].map((name, k) => ({
    Method: name,
    ...Object.fromEntries(
      SHAPES.map((shape, s) => [shape, mean(byShape[s].map((one) => one[k])).toFixed(2)]),
    ),
    All: meanAndError(all.map((one) => one[k])),
    'Less hierarchical': meanAndError(
      all.map((one) => one[k] - one[0]),
      3,
    ),
  }));
  printTable('Lift on made-up programs: 0 calls nobody, 1 knows every true probability', rows);
}
