import { withRuntime } from '../src/cli/runtime.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { plan } from '../src/engine/workflows/plan.js';
import { train } from '../src/engine/workflows/train.js';
import { fastest, figure, printTable } from './measure.js';

const SIZES = [8000, 80_000];

/** Default training and planning, on the threads that the command line would use. */
export default async function scaling(): Promise<void> {
  const rows = [];
  let baseline = 0;
  for (const people of SIZES) {
    const { cohort } = madeUpProgram({ people });
    const settings = { budget: people / 20 };
    const ms = await fastest(1, () =>
      withRuntime('Training', cohort, async (runtime) =>
        plan(cohort, await train(cohort, settings, runtime), settings),
      ),
    );
    baseline ||= ms / people;
    rows.push({
      People: figure(people),
      Seconds: figure(ms / 1000),
      'Time per person, to the first': figure(ms / people / baseline),
      'Peak MB so far': figure(process.resourceUsage().maxRSS / 1024),
    });
  }
  printTable('Training with auto, and planning, on 14 weeks', rows);
}
