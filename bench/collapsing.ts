import { Random } from '../src/engine/numeric/random.js';
import { SHAPES } from '../src/engine/simulation/made-up-dynamics.js';
import { paperRun } from './collapsing/paper.js';
import { programRun } from './collapsing/program.js';
import { meanAndError, printTable } from './measure.js';

const RUNS = 8;
const SIZES = [1000, 10_000];

/** A row for each policy: its scores, and the last of them less that of `baseline` in the same run. */
function rowsOf(
  runs: readonly Record<string, number[]>[],
  digits: Record<string, number>,
  baseline: string,
): Record<string, string>[] {
  const columns = Object.entries(digits);
  const last = columns.length - 1;
  return Object.keys(runs[0]).map((name) => ({
    Policy: name,
    ...Object.fromEntries(
      columns.map(([title, places], k) => [
        title,
        meanAndError(
          runs.map((run) => run[name][k]),
          places,
        ),
      ]),
    ),
    [`Less ${baseline}`]: meanAndError(
      runs.map((run) => run[name][last] - run[baseline][last]),
      columns[last][1],
    ),
  }));
}

export default async function collapsing(): Promise<void> {
  const runs: Record<string, number[]>[] = [];
  while (runs.length < RUNS) runs.push(await paperRun(new Random('collapsing', runs.length)));
  const digits = { 'Predictive loss': 3, 'Gain, importance sampling': 1, 'Gain, simulation': 1 };
  printTable(
    "The dissertation's partially observable setting, on test cohorts",
    rowsOf(runs, digits, 'two-stage'),
  );

  for (const people of SIZES) {
    const programs = [];
    for (const [seed, shape] of SHAPES.entries())
      programs.push(await programRun(people, shape, seed));
    printTable(
      `Made-up programs of ${people} people, which see a state only on a call`,
      rowsOf(programs, { 'Engaged weeks added by 100 calls': 1 }, 'random'),
    );
  }
}
