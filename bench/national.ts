import { withDeployment } from './national/deployment.js';
import type { Size } from './national/files.js';
import { printCosts, printTargets } from './national/report.js';
import { measureWeek } from './national/week.js';
import type { Measured } from './national/week.js';

/** People by weeks. The variable SIZES chooses others, and METHOD a quicker method than `auto`. */
const SIZES = '30000x12,300000x12,300000x72,3000000x12';

function sizeOf(text: string): Size {
  if (!/^\d+x\d+$/.test(text)) throw new Error(`Give SIZES in the form ${SIZES}.`);
  const [people, weeks] = text.split('x').map(Number);
  return { people, weeks };
}

export default async function (): Promise<void> {
  const runs: Measured[] = [];
  for (const size of (process.env.SIZES ?? SIZES).split(',').map(sizeOf)) {
    const run = await withDeployment((deployment) => measureWeek(deployment, size));
    printCosts(run);
    runs.push(run);
  }
  printTargets(runs);
}
