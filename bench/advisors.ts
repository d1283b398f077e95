import { highest } from '../src/engine/cooperative/advice.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { whichAdvisors } from '../src/engine/workflows/advisors.js';
import type { SiteAdvice } from '../src/engine/workflows/sites/advisor-report.js';
import type { TrainedModel } from '../src/engine/workflows/trained-model.js';
import { meanAndError, printTable, verdict } from './measure.js';
import { COOLDOWN, fitted, lived, reversedAt, sitedProgram, trueGains } from './sites/programs.js';
import type { SitedProgram } from './sites/programs.js';

const [PEOPLE, SITES, BUDGET] = [9000, 6, 450];
const WRONG_SITES = [0, 2, 4];
const SEEDS = [1, 2, 3, 4, 5, 6];

const pickOf = (method: string) => (site: SiteAdvice) =>
  site.advisors.findIndex(({ pickedBy }) => pickedBy.some((name) => name === method));

/** Each gives a site's advisor. `truly` is what each advisor would add there. */
const RULES: Record<string, (site: SiteAdvice, truly: number[]) => number> = {
  'Always the model (whittle)': () => 0,
  'MA-TLQL': pickOf('ma-tlql'),
  'MA-TLAC': pickOf('ma-tlac'),
  'The best advisor in the simulation, by trying each': ({ advisors }) =>
    highest(advisors.map(({ simulatedWorth }) => simulatedWorth)),
  'The study: picks that held-out people bear out': ({ advisors, trusted }) =>
    advisors.findIndex(({ advisor }) => advisor === trusted),
  'The truly best advisor': (_, truly) => highest(truly),
};

/** For each rule: what a week's calls truly add, and at how many sites it leaves the model. */
async function outcomes(
  program: SitedProgram,
  trained: TrainedModel,
  seed: number,
): Promise<{ gain: number; departures: number }[]> {
  const { sites } = await whichAdvisors(program.cohort, trained, {
    budget: BUDGET,
    cooldown: COOLDOWN,
    seed,
  });
  const budget = sites.map(({ people }) => Math.round((people * BUDGET) / PEOPLE));
  const byAdvisor = sites[0].advisors.map(({ advisor }) =>
    trueGains(program, trained, { planner: advisor, budget, seed, weeks: 8 }),
  );
  return Object.values(RULES).map((rule) => {
    const picks = sites.map((site, k) =>
      rule(
        site,
        byAdvisor.map((gains) => gains[k]),
      ),
    );
    return {
      gain: sum(picks.map((pick, k) => byAdvisor[pick][k])),
      departures: picks.filter(Boolean).length,
    };
  });
}

export default async function advisorsSuite(): Promise<void> {
  const cases = [WRONG_SITES, []].map((wrong) => ({
    wrong,
    runs: [] as Awaited<ReturnType<typeof outcomes>>[],
  }));
  for (const seed of SEEDS) {
    const start = sitedProgram(PEOPLE, SITES, seed);
    const before = lived(start, start.truth, 10, seed);
    const trained = await fitted(before);
    for (const { wrong, runs } of cases) {
      runs.push(await outcomes(lived(before, reversedAt(start, wrong), 16, seed), trained, seed));
    }
  }
  for (const { wrong, runs } of cases) {
    const lead = (k: number): number[] => runs.map((run) => run[k].gain - run[0].gain);
    printTable(
      `Which rule where: the model is wrong at ${wrong.length} of ${SITES} made-up sites, ${SEEDS.length} seeds`,
      Object.keys(RULES).map((rule, k) => ({
        Rule: rule,
        "Engaged weeks added by a week's calls": meanAndError(
          runs.map((run) => run[k].gain),
          1,
        ),
        'Less always the model': meanAndError(lead(k), 1),
        'Sites that leave the model': mean(runs.map((run) => run[k].departures)).toFixed(1),
      })),
    );
    if (wrong.length === 0) continue;
    for (const k of [1, 2]) {
      const [ahead, behind] = [1, -1].map(
        (sign) => lead(k).filter((gain) => sign * gain > 0).length,
      );
      console.log(
        `\n${Object.keys(RULES)[k]} is ahead at ${ahead} seeds and behind at ${behind}. ` +
          `Beats always following the model on average: ${verdict(mean(lead(k)) > 0)}`,
      );
    }
  }
}
