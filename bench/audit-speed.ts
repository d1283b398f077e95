import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Cost } from './audit-task.js';
import { figure, printTable, verdict } from './measure.js';

const SIZES = [10_000, 100_000];
const WEEKS = 20;
const PROPENSITIES = { logged: 'random', estimated: 'targeted' };

function costOf(people: number, calling: string): Cost {
  const script = fileURLToPath(new URL('./audit-task.js', import.meta.url));
  const design = JSON.stringify({ people, calling, weeks: WEEKS });
  return JSON.parse(execFileSync(process.execPath, [script, design], { encoding: 'utf8' })) as Cost;
}

export default function (): Promise<void> {
  const rows = Object.entries(PROPENSITIES).map(([propensities, calling]) => {
    const [small, large] = SIZES.map((people) => costOf(people, calling));
    const growth = (kind: keyof Cost): number => large[kind] / small[kind] / (SIZES[1] / SIZES[0]);
    return {
      Propensities: propensities,
      'CPU seconds': `${figure(small.cpuSeconds)}, ${figure(large.cpuSeconds)}`,
      'Peak MB': `${figure(small.peakMb)}, ${figure(large.peakMb)}`,
      'Time per person, ratio': figure(growth('cpuSeconds')),
      'Memory per person, ratio': figure(growth('peakMb')),
      'Both at most 2': verdict(Math.max(growth('cpuSeconds'), growth('peakMb')) <= 2),
    };
  });
  printTable(
    `Auditing ${SIZES.map(figure).join(' and ')} people over ${WEEKS} weeks, on one thread`,
    rows,
  );
  return Promise.resolve();
}
