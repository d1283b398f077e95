import { figure, printTable, verdict } from '../measure.js';
import { CALLERS } from './callers.js';
import type { Size } from './files.js';
import { STEPS } from './week.js';
import type { Measured, Step } from './week.js';

const GB = 1e9;
const MOST_BYTES = 4 * GB;
const MOST_TIMES_COPY = 3;
const MOST_GROWTH = 2;
const BASELINES = [
  ['week', 'copyIn'],
  ['list', 'copyOut'],
] as const;
const GROWING: readonly Step[] = ['people', 'earlier', 'week', 'training', 'list', 'audit'];

const nameOf = ({ people, weeks }: Size): string => `${figure(people)} people, ${weeks} weeks`;

export function printCosts(run: Measured): void {
  const rows = Object.entries(run.costs).map(([step, cost]) => ({
    Step: STEPS[step as Step],
    Seconds: figure(cost.seconds),
    'µs per person': figure((1e6 * cost.seconds) / run.people),
    'CPU seconds': figure(cost.cpuSeconds),
    'Largest process, GB': figure(cost.peakBytes / GB),
    'Load average': cost.load.toFixed(1),
  }));
  printTable(`${nameOf(run)}, made up`, rows);
}

function printBaselines(runs: readonly Measured[]): void {
  const rows = runs.flatMap((run) =>
    BASELINES.map(([step, baseline]) => {
      const [ours, plain] = [run.costs[step], run.costs[baseline]];
      return {
        Size: nameOf(run),
        Step: STEPS[step],
        'Times COPY': figure(ours.seconds / plain.seconds),
        'In CPU': figure(ours.cpuSeconds / plain.cpuSeconds),
        [`At most ${MOST_TIMES_COPY}`]: verdict(ours.seconds <= MOST_TIMES_COPY * plain.seconds),
      };
    }),
  );
  printTable('Against PostgreSQL alone', rows);
}

/** Compares the two largest sizes that have the same number of weeks. */
function printGrowth(runs: readonly Measured[]): void {
  const [large, ...others] = runs.toSorted((a, b) => b.people - a.people);
  const small = others.find(({ weeks }) => weeks === large.weeks);
  if (!small) return;
  const rows = GROWING.map((step) => {
    const growth = (time: 'seconds' | 'cpuSeconds'): number =>
      large.costs[step][time] / large.people / (small.costs[step][time] / small.people);
    return {
      Step: STEPS[step],
      Ratio: figure(growth('seconds')),
      'In CPU': figure(growth('cpuSeconds')),
      [`At most ${MOST_GROWTH}`]: verdict(growth('seconds') <= MOST_GROWTH),
    };
  });
  printTable(
    `Time per person at ${figure(large.people)}, over that at ${figure(small.people)}`,
    rows,
  );
}

function printRoom(runs: readonly Measured[]): void {
  const rows = runs.map((run) => ({
    Size: nameOf(run),
    'Tables and indexes, GB': figure(run.databaseBytes / GB),
    'Largest process ever, GB': figure(run.peakBytes / GB),
    'At most 4 GB': run.peakBytes > 0 ? verdict(run.peakBytes <= MOST_BYTES) : 'not measured',
  }));
  printTable('Room', rows);
}

function spread(latencies: readonly number[]): string {
  const sorted = latencies.toSorted((a, b) => a - b);
  const at = (share: number): string => figure(sorted[Math.ceil(share * sorted.length) - 1] ?? NaN);
  return [0.5, 0.95, 1].map(at).join(' / ');
}

function printShifts(runs: readonly Measured[]): void {
  const rows = runs.map(({ shift, ...size }) => ({
    Size: nameOf(size),
    'Requests a second': figure((shift.reads.length + shift.saves.length) / shift.seconds),
    'Read a list, ms': spread(shift.reads),
    'Save an outcome, ms': spread(shift.saves),
    Saved: shift.saves.length,
    Errors: shift.errors,
    Lost: shift.lost,
    'Load average': shift.load.toFixed(1),
    Target: shift.duringTraining
      ? verdict(shift.errors + shift.lost === 0)
      : 'training ended first',
  }));
  printTable(`${CALLERS} callers during a training: median / 95th percentile / worst`, rows);
}

export function printTargets(runs: readonly Measured[]): void {
  for (const print of [printBaselines, printGrowth, printRoom, printShifts]) print(runs);
}
