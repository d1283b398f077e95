import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { chooseActions } from '../src/engine/planners/ddlpo/act.js';
import { takeCourse } from '../src/engine/planners/ddlpo/course.js';
import { continuousPopulation } from '../src/engine/planners/ddlpo/population.js';
import type { Population } from '../src/engine/planners/ddlpo/population.js';
import { describe } from '../src/engine/planners/ddlpo/profiles.js';
import { ESTIMATORS } from '../src/engine/planners/ddlpo/shaping.js';
import { resolveOptions } from '../src/engine/contracts/options.js';
import { CALLS_ONLY } from '../src/engine/contracts/planner.js';
import { prefermab, PRICE_DECAY, REWARDS } from '../src/engine/planners/prefermab.js';
import { PERIODS, SEEDS, spendAtRandom, USUAL } from './ddlpo/arena.js';
import { meanAndError, printTable } from './measure.js';

/** The paper's size, and its length of training for this table. */
const [PEOPLE, BUDGET, EPOCHS] = [21, 7, 30];
const KNOTS = 11;
const WORLDS = 100;
const costs = CALLS_ONLY;

/** Table 5: no action, random, without shaping, and with it. */
const PUBLISHED = { saturating: '1.03, 4.18, 4.50, 5.28', exponential: '0.71, 3.40, 3.80, 4.38' };
type Reward = keyof typeof PUBLISHED;

type Act = (population: Population, levels: number[], random: Random) => ArrayLike<number>;

/** Appendix A.3: each arm drifts down at its own rate if left, and up at another if called. */
function drifters(count: number, reward: Reward, random: Random): Population {
  const drifts = Array.from(
    { length: 2 * count },
    (_, k) => (k % 2 ? 1 : -1) * random.between(0.1, 0.5),
  );
  const means = new Float64Array(drifts.length * KNOTS).map(
    (_, slot) => (slot % KNOTS) / (KNOTS - 1) + drifts[Math.floor(slot / KNOTS)],
  );
  const profiles = { knots: KNOTS, actionCount: 2, means, spreads: means.map(() => 0.2) };
  const levels = Array.from({ length: count }, () => random.uniform());
  return continuousPopulation(profiles, levels, REWARDS[reward]);
}

function rewardOnUnseenArms(act: Act, reward: Reward, seed: number): number {
  const [luck, own] = [new Random(seed, 'luck'), new Random(seed, 'player')];
  let total = 0;
  for (let world = 0; world < WORLDS; world++) {
    const population = drifters(PEOPLE, reward, luck);
    let levels = Array.from(population.levels);
    for (let period = 0; period < PERIODS; period++) {
      const actions = act(population, levels, own);
      levels = levels.map((level, arm) => population.move(arm, level, actions[arm], luck).level);
      total += mean(levels.map(REWARDS[reward]));
    }
  }
  return total / WORLDS;
}

async function players(reward: Reward, seed: number): Promise<Act[]> {
  const acts: Act[] = [
    () => new Uint8Array(PEOPLE),
    (_, __, random) => spendAtRandom(PEOPLE, costs, BUDGET, random),
  ];
  for (const shaping of [undefined, ...ESTIMATORS]) {
    const random = new Random(seed, 'state shaping');
    const { skill } = await takeCourse(drifters(200, reward, random), {
      ...resolveOptions(prefermab, { epochs: EPOCHS }),
      ...{ stage: 'pretraining', costs, discount: 0.9, budgetShare: BUDGET / PEOPLE },
      ...{ priceDecay: PRICE_DECAY, shaping, random },
    });
    const acting = { networks: skill.networks, chooser: USUAL, costs };
    acts.push(({ profiles }, levels) =>
      chooseActions(describe(profiles, [...levels.keys()], levels, skill.lens), BUDGET, acting),
    );
  }
  return acts;
}

export default async function run(): Promise<void> {
  const rows = [];
  for (const reward of ['saturating', 'exponential'] as const) {
    const trials: number[][] = [];
    for (const seed of SEEDS.slice(0, 3)) {
      trials.push(
        (await players(reward, seed)).map((act) => rewardOnUnseenArms(act, reward, seed)),
      );
    }
    const columns = ['No action', 'Random', 'Unshaped', 'Isotonic', 'Neighbours'].map(
      (name, k) => [name, meanAndError(trials.map((trial) => trial[k]))] as const,
    );
    rows.push({ Reward: reward, ...Object.fromEntries(columns), Published: PUBLISHED[reward] });
  }
  printTable('PreFeRMAB on unseen arms with continuous states', rows);
}
