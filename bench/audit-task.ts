// One audit and its page, in a process of its own so that its peak memory is its own.
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import type { ProgramDesign } from '../src/engine/simulation/made-up-program.js';
import { audit } from '../src/engine/workflows/audit.js';
import { auditPage } from '../src/files/audit/page.js';

export interface Cost {
  readonly cpuSeconds: number;
  /** Above what the process held before it had any data. */
  readonly peakMb: number;
}

const idle = process.resourceUsage().maxRSS;
const { cohort } = madeUpProgram(JSON.parse(process.argv[2]) as Partial<ProgramDesign>);
const before = process.cpuUsage();
auditPage(await audit(cohort));
const { user, system } = process.cpuUsage(before);
const cost: Cost = {
  cpuSeconds: (user + system) / 1e6,
  peakMb: (process.resourceUsage().maxRSS - idle) / 1000,
};
console.log(JSON.stringify(cost));
