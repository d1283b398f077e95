import type { Arms } from '../src/engine/bandit/arms.js';
import { policyReturns } from '../src/engine/bandit/policy-returns.js';
import { whittleIndices } from '../src/engine/bandit/whittle.js';
import { decomposedLoss } from '../src/engine/learners/objectives/decomposed.js';
import { squaredLoss } from '../src/engine/learners/objectives/prediction.js';
import { simulatedLoss } from '../src/engine/learners/objectives/simulated.js';
import type { Network } from '../src/engine/neural/network.js';
import { Random } from '../src/engine/numeric/random.js';
import { sum } from '../src/engine/numeric/statistics.js';
import { randomArms } from '../src/engine/simulation/random-arms.js';
import { meanAndError, printTable } from './measure.js';
import {
  ARMS,
  fit,
  jointValue,
  loggedLikelihood,
  PERIODS,
  predict,
  syntheticCohorts,
  TEMPERATURE,
} from './synthetic.js';
import type { Regimen, Split, SyntheticCohort } from './synthetic.js';

const domain = {
  featureLayers: new Array<number>(7).fill(1000),
  trajectories: 1,
  budgetShare: 0.1,
  discount: 0.9,
};
const SPLITS = 5;

interface Loss {
  readonly name: string;
  /** Table 1 of Shah et al.: joint at 2 and 5 states, then decomposed at 2 and 5. */
  readonly published: readonly number[];
  /** The one that validates best is kept. */
  readonly variants: readonly Regimen['objective'][];
  readonly epochs?: number;
  readonly splits?: number;
}

function simulated(trajectories: number): Regimen['objective'][] {
  const fresh = new Random('rollouts');
  const settings = { ...domain, periods: PERIODS, temperature: TEMPERATURE };
  return [
    ({ truth }, heldOut) =>
      heldOut
        ? simulatedLoss(truth, { ...settings, trajectories: 10 }, () => new Random('validation'))
        : simulatedLoss(truth, { ...settings, trajectories }, () => fresh),
  ];
}

function decomposed(regulariser: 'entropy' | 'l2'): Regimen['objective'][] {
  return [1, 0.1].map(
    (smoothing) =>
      ({ truth }) =>
        decomposedLoss(truth, { ...domain, regulariser, smoothing }),
  );
}

const LOSSES: readonly Loss[] = [
  { name: 'NLL', published: [0.59, 0.16, 0.64, 0.15], variants: [loggedLikelihood] },
  {
    name: 'MSE',
    published: [0.83, 0.38, 0.86, 0.37],
    variants: [({ truth }) => squaredLoss(truth)],
  },
  {
    name: 'SIM-DFL, 1 trajectory',
    published: [0.78, 0.15, 0.82, 0.16],
    variants: simulated(1),
    epochs: 20,
  },
  { name: 'SIM-DFL, 10', published: [0.79, 0.16, 0.84, 0.15], variants: simulated(10), epochs: 20 },
  {
    name: 'SIM-DFL, 100',
    published: [0.8, 0.19, 0.86, 0.19],
    variants: simulated(100),
    epochs: 10,
    splits: 3,
  },
  {
    name: 'SIM-DFL, 1,000',
    published: [0.8, 0.18, 0.84, 0.2],
    variants: simulated(1000),
    epochs: 4,
    splits: 2,
  },
  { name: 'DEC-DFL, L2', published: [0.86, 0.34, 0.91, 0.38], variants: decomposed('l2') },
  {
    name: 'DEC-DFL, entropy',
    published: [0.86, 0.33, 0.91, 0.35],
    variants: decomposed('entropy'),
  },
];

/** Joint and decomposed decision quality: 0 for never acting, 1 for perfect predictions. */
function qualities(network: Network, test: readonly SyntheticCohort[]): number[] {
  const joint = (cohort: SyntheticCohort, arms?: Arms): number =>
    jointValue(
      cohort,
      whittleIndices(arms ?? cohort.truth, domain).indices,
      arms ? domain : { ...domain, budgetShare: 0 },
    );
  const separate = ({ truth }: SyntheticCohort, arms?: Arms): number => {
    if (arms)
      return -decomposedLoss(truth, { ...domain, regulariser: 'entropy', smoothing: 1e-3 })(arms)
        .value;
    const { reward, policyCount } = policyReturns(truth, domain.discount);
    return sum(reward.filter((_, slot) => slot % policyCount === 0)) / ARMS;
  };
  return [joint, separate].map((value) => {
    const total = (armsOf: (cohort: SyntheticCohort) => Arms | undefined): number =>
      sum(test.map((cohort) => value(cohort, armsOf(cohort))));
    const never = total(() => undefined);
    return (
      (total((cohort) => predict(network, cohort)) - never) / (total(({ truth }) => truth) - never)
    );
  });
}

async function bestOf(
  { variants, epochs = 50 }: Loss,
  split: Split,
  random: Random,
): Promise<Network> {
  const fits = [];
  for (const objective of variants)
    fits.push(await fit(split, { hidden: [], epochs, objective }, random));
  return fits.sort((a, b) => a.validationLoss - b.validationLoss)[0].network;
}

export default async function decDflPaper(): Promise<void> {
  for (const [column, stateCount] of [2, 5].entries()) {
    const world = new Random('dec-dfl', stateCount);
    const cohorts = await syntheticCohorts(
      randomArms(100 * ARMS, stateCount, world),
      domain,
      world,
    );
    const rows = [];
    for (const loss of LOSSES) {
      const runs: number[][] = [];
      while (runs.length < (loss.splits ?? SPLITS)) {
        const random = new Random('split', runs.length);
        const dealt = Array.from(random.sample(cohorts.length), (k) => cohorts[k]);
        const network = await bestOf(
          loss,
          { training: dealt.slice(0, 20), validation: dealt.slice(20, 40) },
          random,
        );
        runs.push(qualities(network, dealt.slice(40)));
      }
      rows.push({
        Loss: loss.name,
        Joint: meanAndError(
          runs.map(([value]) => value),
          3,
        ),
        Published: loss.published[column].toFixed(2),
        Decomposed: meanAndError(
          runs.map(([, value]) => value),
          3,
        ),
        'Published too': loss.published[2 + column].toFixed(2),
      });
    }
    printTable(`Decision quality at ${stateCount} states`, rows);
  }
}
