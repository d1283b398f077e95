import { mean } from '../../src/engine/numeric/statistics.js';
import { lifts } from '../../src/engine/simulation/lift.js';
import { SHAPES } from '../../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { meanAndError, printTable } from '../measure.js';

const SIZES = [1000, 10_000];
const goal = { discount: 0.9, budgetShare: 0.05 };
/** Rankings drawn from each mix. */
const LOTS = 12;

/** What hedging costs when nature is no adversary, and the truth is just what the data came from. */
export default async function (): Promise<void> {
  const rows: Record<string, string | number>[] = [];
  for (const people of SIZES) {
    const [whittle, robust, seconds]: number[][] = [[], [], []];
    for (const [seed, shape] of SHAPES.entries()) {
      const program = madeUpProgram({ people, shape, seed });
      const budget = goal.budgetShare * people;
      const start = performance.now();
      const trained = await train(program.cohort, {
        budget,
        method: 'hierarchical',
        planner: 'robust',
      });
      seconds.push((performance.now() - start) / 1000);
      const tableOf = (planner: string, lot: number): Float64Array =>
        plan(program.cohort, trained, { budget, planner, seed: lot }).indices;
      const drawn = Array.from({ length: LOTS }, (_, lot) => tableOf('robust', lot));
      const [trusting, ...hedged] = lifts(program, [tableOf('whittle', 0), ...drawn], goal);
      whittle.push(trusting);
      robust.push(mean(hedged));
    }
    rows.push({
      People: people,
      whittle: meanAndError(whittle),
      robust: meanAndError(robust),
      Difference: meanAndError(robust.map((lift, i) => lift - whittle[i])),
      'Training with the model, s': meanAndError(seconds, 0),
    });
  }
  printTable('Lift on made-up programs: 0 calls nobody, 1 knows every true probability', rows);
}
