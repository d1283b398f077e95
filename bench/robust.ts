import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { doubleOracle } from '../src/engine/planners/robust/double-oracle.js';
import { armsAt, informedRanking } from '../src/engine/planners/robust/game.js';
import type { Game, Mix, Ranking, Setting } from '../src/engine/planners/robust/game.js';
import { ORACLE_KINDS, oraclesFor } from '../src/engine/planners/robust/oracles.js';
import { Play } from '../src/engine/planners/robust/play.js';
import { robust } from '../src/engine/planners/robust.js';
import { armman } from '../src/engine/simulation/domains/armman.js';
import { synthetic } from '../src/engine/simulation/domains/synthetic.js';
import { figure, meanAndError, printTable, verdict } from './measure.js';
import { JointProcess } from './robust/joint.js';
import { problemOf } from './robust/problem.js';
import type { Size } from './robust/problem.js';
import { worstSetting } from './robust/search.js';
import { simulatedRegret } from './robust/simulated.js';

const SIZES: Size[] = [
  { domain: synthetic, people: 6, budget: 2 },
  { domain: synthetic, people: 21, budget: 7 },
  { domain: armman, people: 5, budget: 1 },
  { domain: armman, people: 25, budget: 7 },
];
const SEEDS = 5;
/** The joint process of more people than this is too large to solve. */
const MAX_EXACT = 6;
const STARTS = 8;
const EPISODES = 4000;
const AIM = 0.3;

/** The search knows nothing of nature's oracles, and starts from the same corners for every planner. */
function worstRegret(game: Game, rankings: Mix<Ranking>, people: number): number {
  const search = (regretAt: (setting: Setting) => number): Setting =>
    worstSetting(game, regretAt, STARTS, new Random('search'));
  if (people <= MAX_EXACT) {
    const joint = new JointProcess(game);
    const exact = (setting: Setting): number => joint.regret(armsAt(game, setting), rankings);
    return exact(search(exact));
  }
  const play = new Play(game);
  const found = search((setting) => {
    const arms = armsAt(game, setting);
    return rankings.reduce(
      (regret, { pure, chance }) => regret - chance * play.value(arms, pure),
      play.value(arms, informedRanking(arms, game)),
    );
  });
  return simulatedRegret(game, armsAt(game, found), rankings, EPISODES);
}

type Figures = Record<string, number[] | undefined>;

async function measure(size: Size): Promise<{ regrets: Figures; seconds: Figures }> {
  const [regrets, seconds]: Figures[] = [{}, {}];
  for (let seed = 0; seed < SEEDS; seed++) {
    const { game, rivals } = problemOf(size, seed);
    const planners = { ...rivals };
    for (const kind of ORACLE_KINDS) {
      const start = performance.now();
      const oracles = await oraclesFor(game, kind, new Random(seed, 'oracles'));
      const solution = await doubleOracle(game, oracles, robust.options.epochs.default);
      (seconds[kind] ??= []).push((performance.now() - start) / 1000);
      planners[kind] = solution.rankings;
    }
    for (const [name, rankings] of Object.entries(planners)) {
      (regrets[name] ??= []).push(worstRegret(game, rankings, size.people));
    }
  }
  return { regrets, seconds };
}

export default async function (): Promise<void> {
  const [worst, cuts]: Record<string, string>[][] = [[], []];
  for (const size of SIZES) {
    const { regrets, seconds } = await measure(size);
    const Domain = `${size.domain.name}, ${size.people} people, budget ${size.budget}`;
    const cells = Object.entries(regrets).map(
      ([name, own = []]) => [name, meanAndError(own, 3)] as const,
    );
    worst.push({ Domain, ...Object.fromEntries(cells) });

    const { pessimistic = [], mean: middling = [], optimistic = [] } = regrets;
    const least = Math.min(...[pessimistic, middling, optimistic].map(mean));
    for (const kind of ORACLE_KINDS) {
      const cut = 1 - mean(regrets[kind] ?? []) / least;
      cuts.push({
        Domain,
        Oracles: kind,
        'Cut, %': (100 * cut).toFixed(0),
        'Below the best': verdict(cut > 0),
        [`Aim: ${100 * AIM}%`]: verdict(cut >= AIM),
        'Training, s': figure(mean(seconds[kind] ?? [])),
      });
    }
  }
  printTable(`Worst regret, over ${SEEDS} seeds. The last two are robust, by its oracles`, worst);
  printTable('Against the best planner that trusts one setting (published: about 50%)', cuts);
}
