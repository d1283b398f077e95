import { armSize } from '../src/engine/bandit/arms.js';
import { softTopK, softTopKGradient } from '../src/engine/bandit/soft-top-k.js';
import { emptyIndexTable, whittleIndices } from '../src/engine/bandit/whittle.js';
import { decomposedLoss } from '../src/engine/learners/objectives/decomposed.js';
import { plus } from '../src/engine/learners/objectives/objective.js';
import type { Objective } from '../src/engine/learners/objectives/objective.js';
import { initialNetwork } from '../src/engine/neural/network.js';
import { loadTensorFlow } from '../src/engine/neural/tensorflow.js';
import { Trainer } from '../src/engine/neural/trainer.js';
import { Random } from '../src/engine/numeric/random.js';
import { randomArms } from '../src/engine/simulation/random-arms.js';
import { indicesByBisection, sinkhornGradient } from './baselines.js';
import { fastest, figure, printTable, verdict } from './measure.js';
import {
  ARMS,
  batchFor,
  FEATURES,
  loggedLikelihood,
  loggedPolicyLoss,
  syntheticCohorts,
} from './synthetic.js';
import type { SyntheticCohort } from './synthetic.js';

type Row = Record<string, string>;

const discount = 0.9;
const random = new Random('kernels');

function row(
  work: string,
  ours: number,
  baseline: string,
  theirs: number,
  target: string,
  met: boolean,
): Row {
  const ratio =
    ours > theirs
      ? `${figure(ours / theirs)} times as long`
      : `${figure(theirs / ours)} times as fast`;
  return {
    Work: work,
    ms: figure(ours),
    Baseline: baseline,
    'Its ms': figure(theirs),
    Ratio: ratio,
    Target: `${target}: ${verdict(met)}`,
  };
}

/** A baseline is only fair if it computes the same thing. */
function checkAgreement(
  ours: ArrayLike<number>,
  theirs: ArrayLike<number>,
  tolerance: number,
): void {
  for (let i = 0; i < theirs.length; i++) {
    if (!(Math.abs(ours[i] - theirs[i]) <= tolerance))
      throw new Error(`${ours[i]} is not ${theirs[i]}.`);
  }
}

async function twoStates(): Promise<Row> {
  const count = 3_000_000;
  const arms = randomArms(count, 2, random);
  const table = emptyIndexTable(count, 2);
  const buffer = arms.transitions.slice();
  const ours = await fastest(10, () => whittleIndices(arms, { discount }, table));
  const copy = await fastest(10, () => {
    buffer.set(arms.transitions);
  });
  return row(
    '2-state indices, 3 million arms',
    ours,
    'copying the input',
    copy,
    'at most 5 times',
    ours <= 5 * copy,
  );
}

/** Bisection is timed on the first `sampled` indices, and scaled up. */
async function sweeps(
  count: number,
  stateCount: number,
  sampled: number,
  runs: number,
): Promise<[number, number]> {
  const arms = randomArms(count, stateCount, random);
  const bisect = (): Float64Array => indicesByBisection(arms, discount, sampled);
  checkAgreement(whittleIndices(arms, { discount }).indices, bisect(), 1e-6);
  const ours = await fastest(runs, () => whittleIndices(arms, { discount }));
  return [ours, ((await fastest(3, bisect)) * count * stateCount) / sampled];
}

async function moreStates(): Promise<Row[]> {
  const baseline = 'bisection over value iteration';
  const [five, slowFive] = await sweeps(200_000, 5, 1000, 5);
  const [hundred, slowHundred] = await sweeps(1, 100, 5, 100);
  return [
    row(
      '5-state indices, a million',
      five,
      baseline,
      slowFive,
      '100 times, aim 1,000 ms',
      slowFive >= 100 * five && five <= 1000,
    ),
    row('One 100-state arm', hundred, baseline, slowHundred, 'aim 4 ms', hundred < 4),
  ];
}

async function topK(): Promise<Row[]> {
  const tf = await loadTensorFlow();
  const [share, temperature] = [0.05, 0.5];
  const normals = (count: number): Float64Array =>
    new Float64Array(count).map(() => random.normal());
  const bothPasses = (scores: Float64Array, upstream: Float64Array): Float64Array =>
    softTopKGradient(softTopK(scores, share * scores.length, temperature), temperature, upstream);

  const [scores, upstream] = [normals(10_000), normals(10_000)];
  const [x, g] = [scores, upstream].map((values) => tf.tensor1d(Float32Array.from(values)));
  const sinkhorn = (): Float32Array =>
    sinkhornGradient(tf, x, g, share * scores.length, temperature);
  checkAgreement(bothPasses(scores, upstream), sinkhorn(), 1e-3);
  const ours = await fastest(100, () => bothPasses(scores, upstream));
  const theirs = await fastest(5, sinkhorn);
  const million = [normals(1_000_000), normals(1_000_000)] as const;
  const large = await fastest(5, () => bothPasses(...million));
  return [
    row(
      'Soft top-k and gradient, 10,000',
      ours,
      '100 Sinkhorn rounds, autodiff',
      theirs,
      '20 times',
      theirs >= 20 * ours,
    ),
    row(
      'The same, a million',
      large,
      '100 times the row above',
      100 * ours,
      'linear, within 2 times',
      large <= 200 * ours,
    ),
  ];
}

/** The median epoch of a training, so that neither its start nor its luckiest epoch decides. */
async function epoch(
  cohorts: readonly SyntheticCohort[],
  hidden: readonly number[],
  objectiveOf: (cohort: SyntheticCohort) => Objective,
): Promise<number> {
  const widths = [FEATURES, ...hidden, armSize(cohorts[0].truth.stateCount)];
  const settings = { learningRate: 0.01, weightDecay: 0 };
  const trainer = new Trainer(await loadTensorFlow(), initialNetwork(widths, random), settings);
  const batches = cohorts.map((cohort) => batchFor(cohort, objectiveOf(cohort)));
  const times: number[] = [];
  while (times.length < 41)
    times.push(await fastest(1, () => batches.map((batch) => trainer.step(batch))));
  trainer.dispose();
  return times.sort((a, b) => a - b)[20];
}

async function dfWhittleEpoch(): Promise<Row> {
  const domain = { featureLayers: [64, 64], trajectories: 100, budgetShare: 0.2, discount: 0.99 };
  const cohorts = await syntheticCohorts(randomArms(7 * ARMS, 2, random), domain, random);
  const twoStage = await epoch(cohorts, [64], loggedLikelihood);
  const ours = await epoch(cohorts, [64], (cohort) =>
    plus(loggedPolicyLoss(cohort, domain), 0.1, loggedLikelihood(cohort)),
  );
  return row(
    'DF-Whittle epoch: 7 cohorts, 100 trajectories',
    ours,
    'a two-stage epoch',
    twoStage,
    'aim 70 ms',
    ours <= 70,
  );
}

async function decDflEpoch(stateCount: number, limit: number): Promise<Row> {
  const domain = { featureLayers: [64, 64], trajectories: 1, budgetShare: 0.1, discount };
  const cohorts = await syntheticCohorts(randomArms(20 * ARMS, stateCount, random), domain, random);
  const twoStage = await epoch(cohorts, [], loggedLikelihood);
  const ours = await epoch(cohorts, [], ({ truth }) =>
    decomposedLoss(truth, { ...domain, regulariser: 'entropy', smoothing: 0.1 }),
  );
  const work = `Fast DEC-DFL epoch: 20 cohorts, ${stateCount} states`;
  return row(
    work,
    ours,
    'a two-stage epoch',
    twoStage,
    `at most ${limit} times`,
    ours <= limit * twoStage,
  );
}

export default async function kernels(): Promise<void> {
  printTable('Kernels', [
    await twoStates(),
    ...(await moreStates()),
    ...(await topK()),
    await dfWhittleEpoch(),
    await decDflEpoch(2, 2),
    await decDflEpoch(5, 6),
  ]);
}
