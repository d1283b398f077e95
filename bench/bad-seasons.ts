import {
  anyRegime,
  predictedRegime,
  searchedRegime,
  underAdversary,
} from '../src/engine/cooperative/adversaries.js';
import type { Adversary, Regimes } from '../src/engine/cooperative/adversaries.js';
import { learnTeamValues } from '../src/engine/cooperative/drmarl.js';
import { play } from '../src/engine/cooperative/environment.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { badSeasons } from '../src/engine/workflows/bad-seasons.js';
import { gainOfSplit } from '../src/engine/workflows/sites/division.js';
import { seasonProblem } from '../src/engine/workflows/sites/season-problem.js';
import type { SeasonProblem } from '../src/engine/workflows/sites/season-problem.js';
import { meanAndError, printTable, verdict } from './measure.js';
import { COOLDOWN, fitted, inSeason, lived, sitedProgram, trueGains } from './sites/programs.js';
import { DESTINATIONS, parcelShares, recirculation, warehouse } from './sites/warehouse.js';

const [PEOPLE, SITES, BUDGET, SEASONS, WEEKS] = [6000, 4, 300, 3, 8];
const SEEDS = [1, 2, 3, 4, 5, 6];
/** Exhaustive search tries every split in steps of this many calls. */
const STEP = 10;

/** Figures under the names of their rows, one for each seed. */
type Series = Record<string, number[] | undefined>;
const add = (series: Series, name: string, value: number): number =>
  (series[name] ??= []).push(value);
const of = (series: Series, name: string): number[] => series[name] ?? [];

/** Sites share nothing but the budget, so each one's gains are tabled once and every split is a sum. */
function bestOfAllSplits({ division, worldsOf }: SeasonProblem): number {
  const worlds = worldsOf();
  const steps = BUDGET / STEP;
  const alone = (site: number, calls: number): Float64Array =>
    new Float64Array(SITES).fill(calls, site, site + 1);
  const table = Array.from({ length: SITES }, (_, site) =>
    Array.from({ length: steps + 1 }, (_, k) =>
      worlds.map((world) => gainOfSplit(division, world, alone(site, k * STEP))),
    ),
  );
  const search = (site: number, left: number, sofar: number[]): number =>
    site === SITES
      ? Math.min(...sofar)
      : Math.max(
          ...table[site].slice(0, left + 1).map((gains, k) =>
            search(
              site + 1,
              left - k,
              gains.map((gain, g) => gain + sofar[g]),
            ),
          ),
        );
  return search(
    0,
    steps,
    worlds.map(() => 0),
  );
}

async function madeUpPrograms(): Promise<void> {
  const [simulated, worst, average, ahead]: Series[] = [{}, {}, {}, {}];
  let recommended = 0;
  for (const seed of SEEDS) {
    const start = sitedProgram(PEOPLE, SITES, seed);
    const random = new Random(seed, 'seasons');
    const truths = Array.from({ length: SEASONS }, () =>
      inSeason(
        start,
        0.3 * random.normal(),
        Array.from({ length: SITES }, () => random.between(0, 2)),
      ),
    );
    const program = truths.reduce((before, truth) => lived(before, truth, WEEKS, seed), start);
    const trained = await fitted(program);
    const settings = { budget: BUDGET, cooldown: COOLDOWN, seed };
    const report = await badSeasons(program.cohort, trained, settings);
    recommended += +report.recommended;

    const problem = seasonProblem(program.cohort, trained, settings);
    const best = bestOfAllSplits(problem);
    const truly = report.splits.map(({ method, budgets }) => {
      const budget = method === 'present' ? BUDGET : budgets;
      return truths.map((truth) =>
        sum(trueGains({ ...program, truth }, trained, { budget, seed, weeks: 4 })),
      );
    });
    const pooled = Math.min(...truly[report.splits.findIndex(({ method }) => method === 'pooled')]);
    report.splits.forEach(({ method, budgets }, k) => {
      const gains = problem
        .worldsOf()
        .map((world) => gainOfSplit(problem.division, world, Float64Array.from(budgets)));
      add(simulated, method, Math.min(...gains) / best);
      add(worst, method, Math.min(...truly[k]));
      add(ahead, method, Math.min(...truly[k]) - pooled);
      add(average, method, mean(truly[k]));
    });
  }
  printTable(
    `Bad seasons: made-up programs of ${PEOPLE} people at ${SITES} sites, ${SEEDS.length} seeds`,
    Object.keys(worst).map((method) => ({
      Split: method,
      'Simulated worst season, as a share of the best of all splits': meanAndError(
        of(simulated, method),
        3,
      ),
      'True worst season': meanAndError(of(worst, method), 1),
      'Less pooled': meanAndError(of(ahead, method), 1),
      'True average season': meanAndError(of(average, method), 1),
    })),
  );
  console.log(`\nA change was recommended in ${recommended} of ${SEEDS.length} programs.`);
}

async function chutes(title: string, centres: readonly number[]): Promise<number> {
  const shares = centres.map(parcelShares);
  const [worst, average, simulations]: Series[] = [{}, {}, {}];
  for (const seed of SEEDS.slice(0, 3)) {
    let count = 0;
    const regimes: Regimes<Float32Array> = shares.map(warehouse).map((one) => ({
      ...one,
      step: (...given) => (count++, one.step(...given)),
    }));
    const course = {
      agents: DESTINATIONS,
      steps: 600,
      episodeLength: 10,
      discount: 0.9,
      random: new Random(seed, title),
    };
    const adversaries: Record<string, () => Promise<Adversary<Float32Array>>> = {
      pooled: () => Promise.resolve(anyRegime(regimes)),
      drmarl: () => predictedRegime(regimes, course),
      'drmarl-exhaustive': () => Promise.resolve(searchedRegime(regimes)),
    };
    for (const [method, adversary] of Object.entries(adversaries)) {
      count = 0;
      const team = await learnTeamValues(underAdversary(regimes, await adversary()), course);
      add(simulations, method, count);
      const rates = regimes.map((regime, g) =>
        mean(
          [...play(regime, (seen) => team.act(seen), 10, course.random)].map(
            ({ actions }) => 100 * recirculation(shares[g], actions),
          ),
        ),
      );
      add(worst, method, Math.max(...rates));
      add(average, method, mean(rates));
    }
  }
  printTable(
    `The paper's warehouse, ${title}: parcels recirculated, 3 seeds`,
    Object.keys(worst).map((method) => ({
      Method: method,
      'Mean group, %': meanAndError(of(average, method)),
      'Worst group, %': meanAndError(of(worst, method)),
      'Simulated steps': mean(of(simulations, method)),
    })),
  );
  return mean(of(average, 'drmarl'));
}

export default async function badSeasonsSuite(): Promise<void> {
  await madeUpPrograms();
  const rate = await chutes('as printed', [-4, -3, -2, -1, 0, 1, 2, 3, 4]);
  console.log(`\nAt most the paper's 0.56% for DRMARL: ${verdict(rate <= 0.56)}`);
  await chutes('with its groups spread out', [2, 4, 6, 8, 10, 12, 14, 16, 18]);
}
