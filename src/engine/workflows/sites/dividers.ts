import { emptyArms } from '../../bandit/arms.js';
import { gains, relax } from '../../bandit/lagrangian.js';
import { asMultiArms } from '../../bandit/multi-arms.js';
import { portion } from '../../contracts/learner.js';
import type { OnProgress } from '../../contracts/learner.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import {
  anyRegime,
  predictedRegime,
  searchedRegime,
  underAdversary,
} from '../../cooperative/adversaries.js';
import type { Adversary } from '../../cooperative/adversaries.js';
import type { Course } from '../../cooperative/course.js';
import { learnTeamValues } from '../../cooperative/drmarl.js';
import { addScaled } from '../../numeric/linear.js';
import { Random } from '../../numeric/random.js';
import { softmax } from '../../numeric/softmax.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import {
  gainOfSplit,
  highestFirst,
  LEVELS,
  SEASON_LENGTH,
  seasonEnvironment,
  splitBySize,
  splitOfOneList,
} from './division.js';
import type { Division, Split } from './division.js';
import { effortFor } from './sites.js';

export const DIVIDERS = ['drmarl', 'drmarl-exhaustive', 'pooled', 'lagrangian'] as const;
export type Divider = (typeof DIVIDERS)[number];

const LEARNING_STEPS = 800;
/** A reward already holds all that a call will bring, so the backup is only for whom it leaves to call. */
const BACKUP_DISCOUNT = 0.5;
const LAGRANGIAN_ROUNDS = 30;
const NUDGES = [0.1, 0.01];

function toward(from: Split, to: Split, step: number): Split {
  return from.map((calls, site) => calls + step * (to[site] - calls));
}

/**
 * The Lagrangian planner under the same worst case. It plans for a blend of the seasons, whose
 * weights move toward those in which its split does least. Blends of its splits hedge, and the
 * best blend is kept.
 */
export function lagrangianSplit(division: Division, seasons: readonly SiteWorld[]): Split {
  const { usual, budget, discount } = division;
  const sizes = splitBySize(division);
  const [least, most] = [Math.min(...LEVELS), Math.max(...LEVELS)].map((level) =>
    sizes.map((size) => level * size),
  );
  const gainsUnder = (split: Split): number[] =>
    seasons.map((one) => gainOfSplit(division, one, split));
  const logWeights = new Float64Array(seasons.length);
  let mean = sizes;
  let best = { split: sizes, worst: -Infinity };

  for (let round = 1; round <= LAGRANGIAN_ROUNDS; round++) {
    const weights = logWeights.slice();
    softmax(weights);
    const arms = emptyArms(usual.people.length / usual.arms.stateCount, usual.arms.stateCount);
    seasons.forEach((season, k) => {
      addScaled(arms.transitions, weights[k], season.arms.transitions);
    });
    const relaxation = relax(asMultiArms(arms), usual.people, {
      costs: CALLS_ONLY,
      budget,
      discount,
    });
    const order = highestFirst(gains(relaxation, CALLS_ONLY).filter((_, slot) => slot % 2 === 1));
    const split = splitOfOneList({ ...division, order }, { ...usual, arms }, least, most);

    const found = gainsUnder(split);
    const range = Math.max(...found) - Math.min(...found);
    addScaled(logWeights, -2 / Math.sqrt(round) / (range || 1), found);
    mean = toward(mean, split, 2 / (round + 1));
    for (const blend of [mean, ...NUDGES.map((step) => toward(best.split, split, step))]) {
      const worst = Math.min(...gainsUnder(blend));
      if (worst > best.worst) best = { split: blend, worst };
    }
  }
  return best.split;
}

/** Each method's split of the budget, for the seasons given. */
export async function divide(
  division: Division,
  seasons: readonly SiteWorld[],
  { seed, onProgress }: { seed: number; onProgress?: OnProgress },
): Promise<Record<Divider, Split>> {
  const sizes = splitBySize(division);
  const regimes = seasons.map((season) => seasonEnvironment(division, season));
  const stages = ['worst-case predictor', 'drmarl', 'drmarl-exhaustive', 'pooled'];
  const courseFor = (stage: string): Course => {
    const turn = stages.indexOf(stage);
    const report = portion(onProgress, turn / stages.length, (turn + 1) / stages.length);
    return {
      agents: sizes.length,
      steps: Math.ceil(effortFor(sizes.length) * LEARNING_STEPS),
      episodeLength: SEASON_LENGTH,
      discount: BACKUP_DISCOUNT,
      random: new Random(seed, stage),
      onProgress: (done) => {
        report({ stage, done });
      },
    };
  };
  const learn = async (method: Divider, adversary: Adversary<Float64Array>): Promise<Split> => {
    const { meanCosts } = await learnTeamValues(
      underAdversary(regimes, adversary),
      courseFor(method),
    );
    return meanCosts.map((calls, site) => calls + LEVELS[0] * sizes[site]);
  };
  return {
    drmarl: await learn('drmarl', await predictedRegime(regimes, courseFor(stages[0]))),
    'drmarl-exhaustive': await learn('drmarl-exhaustive', searchedRegime(regimes)),
    pooled: await learn('pooled', anyRegime(regimes)),
    lagrangian: lagrangianSplit(division, seasons),
  };
}
