import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import type { Domain } from '../src/engine/simulation/domain.js';
import { thinMargin, wideMargin } from '../src/engine/simulation/domains/margins.js';
import { advance } from '../src/engine/simulation/episode.js';
import type { Episode } from '../src/engine/simulation/episode.js';
import { cohortOfWorld } from '../src/engine/simulation/known-model.js';
import { plan } from '../src/engine/workflows/plan.js';
import { figure, meanAndError, printTable, verdict } from './measure.js';
import { episodeRewards } from './online/regret.js';
import type { Entrant } from './online/regret.js';

/** Apart from seeds 0 to 29, which were in view when the default width was chosen. */
const SEEDS = Array.from({ length: 100 }, (_, k) => 1000 + k);
const EPISODES = 40;
/** The episodes that count as early, and as late. */
const STRETCH = 10;

const ucWhittle = (options: Entrant['options']): Entrant => ({ planner: 'uc-whittle', options });
const ENTRANTS: Record<string, Entrant> = {
  random: { planner: 'random' },
  wiql: { planner: 'wiql' },
  'extreme-whittle': { planner: 'extreme-whittle' },
  'uc-whittle, value': ucWhittle({ form: 'value' }),
  'uc-whittle, penalty': ucWhittle({ form: 'penalty' }),
  'uc-whittle, value, width 0.03': ucWhittle({ form: 'value', width: 0.03 }),
  'uc-whittle, value, width 0.3': ucWhittle({ form: 'value', width: 0.3 }),
  "uc-whittle, value, the paper's width": ucWhittle({ form: 'value', width: 1 }),
};
/** The paper's table 1. */
const PUBLISHED_SECONDS = {
  'uc-whittle, value': 1090.92,
  'uc-whittle, penalty': 177.57,
  'extreme-whittle': 109.44,
  wiql: 3.39,
  random: 1.32,
};

function regretRows(domain: Domain): Record<string, string>[] {
  const best = SEEDS.map((seed) => episodeRewards(domain, { planner: 'whittle' }, EPISODES, seed));
  const results = Object.entries(ENTRANTS).map(([name, entrant]) => {
    const regrets = SEEDS.map((seed, run) =>
      episodeRewards(domain, entrant, EPISODES, seed).map((reward, k) => best[run][k] - reward),
    );
    const early = regrets.map((own) => mean(own.slice(0, STRETCH)));
    return { name, early, late: regrets.map((own) => mean(own.slice(-STRETCH))) };
  });
  const [random, wiql] = results;
  return results.map(({ name, early, late }) => ({
    Domain: domain.name,
    Planner: name,
    'Early regret': meanAndError(early),
    'Late regret': meanAndError(late),
    "Late, less WIQL's": meanAndError(late.map((regret, run) => regret - wiql.late[run])),
    "Below random's and WIQL's": name.startsWith('uc-whittle')
      ? verdict(mean(late) < Math.min(mean(random.late), mean(wiql.late)))
      : '',
  }));
}

/** CPU seconds for 500 whole lists of 6 among 30 arms, each learned afresh from the history. */
function secondsFor({ planner, options }: Entrant, seed: number): number {
  const start = process.cpuUsage();
  const world = wideMargin.world(30, new Random('timing', seed));
  let episode: Episode = { ...world, cohort: cohortOfWorld(world), period: 0 };
  while (episode.period < 500) {
    const { actions } = plan(episode.cohort, undefined, {
      budget: 6,
      planner,
      plannerOptions: options,
      seed,
    });
    episode = advance(episode, { actions }, seed);
  }
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export default function online(): Promise<void> {
  printTable(
    'Regret per episode against the Whittle policy that knows the truth',
    [wideMargin, thinMargin].flatMap(regretRows),
  );
  printTable(
    '30 arms for 500 steps',
    Object.entries(PUBLISHED_SECONDS).map(([name, published]) => {
      const seconds = SEEDS.slice(0, 3).map((seed) => secondsFor(ENTRANTS[name], seed));
      return {
        Planner: name,
        'CPU seconds': meanAndError(seconds),
        'Published seconds': figure(published),
        'Under 1 s': name.startsWith('uc-whittle') ? verdict(mean(seconds) < 1) : '',
      };
    }),
  );
  return Promise.resolve();
}
