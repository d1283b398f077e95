import { whichAdvisors } from '../src/engine/workflows/advisors.js';
import { badSeasons } from '../src/engine/workflows/bad-seasons.js';
import { plan } from '../src/engine/workflows/plan.js';
import { subCohort } from '../src/engine/cohort/cohort.js';
import { Random } from '../src/engine/numeric/random.js';
import { figure, printTable } from './measure.js';
import { COOLDOWN, fitted, inSeason, lived, sitedProgram } from './sites/programs.js';

const [PEOPLE, SITES, BUDGET] = [100_000, 100, 5000];

async function cpuSeconds<T>(work: () => T | Promise<T>): Promise<[number, T]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [(user + system) / 1e6, result];
}

export default async function sitesScale(): Promise<void> {
  const start = sitedProgram(PEOPLE, SITES, 1);
  const random = new Random(1, 'seasons');
  let program = start;
  for (let season = 0; season < 3; season++) {
    const factors = Array.from({ length: SITES }, () => random.between(0, 2));
    program = lived(program, inSeason(start, 0.3 * random.normal(), factors), 4, 1);
  }
  const { cohort } = program;
  const trained = await fitted({ cohort: subCohort(cohort, random.sample(PEOPLE, 10_000).sort()) });
  const settings = { budget: BUDGET, cooldown: COOLDOWN };
  const [list] = await cpuSeconds(() => plan(cohort, trained, settings));
  const [seasons, { splits }] = await cpuSeconds(() => badSeasons(cohort, trained, settings));
  const [advisors] = await cpuSeconds(() => whichAdvisors(cohort, trained, settings));
  printTable(
    `${PEOPLE} made-up people at ${SITES} sites, 13 weeks`,
    Object.entries({
      'A weekly list': list,
      'Bad seasons': seasons,
      'Which rule where': advisors,
    }).map(([work, seconds]) => ({
      Work: work,
      'CPU seconds': figure(seconds),
      'Weekly lists': figure(seconds / list),
    })),
  );
  printTable(
    'Its splits, in simulation',
    splits.map(({ method, worst, average }) => ({
      Split: method,
      'Worst season': figure(worst.estimate),
      'Average season': figure(average.estimate),
    })),
  );
}
