import { armSize, pickArms } from '../src/engine/bandit/arms.js';
import type { Arms } from '../src/engine/bandit/arms.js';
import type { Goal } from '../src/engine/contracts/learner.js';
import { ImportanceEstimate } from '../src/engine/evaluation/importance.js';
import { armsFromOutputs, batchOf } from '../src/engine/learners/network/head.js';
import type { Objective } from '../src/engine/learners/objectives/objective.js';
import { countTransitions, likelihoodLoss } from '../src/engine/learners/objectives/prediction.js';
import { rollOut } from '../src/engine/learners/objectives/rollouts.js';
import type { Rollouts } from '../src/engine/learners/objectives/rollouts.js';
import { policyLoss } from '../src/engine/learners/objectives/soft-policy.js';
import { applyNetwork, initialNetwork } from '../src/engine/neural/network.js';
import type { Network } from '../src/engine/neural/network.js';
import { loadTensorFlow } from '../src/engine/neural/tensorflow.js';
import type { Batch } from '../src/engine/neural/trainer.js';
import { trainNetwork } from '../src/engine/neural/training-loop.js';
import type { Random } from '../src/engine/numeric/random.js';
import { sum } from '../src/engine/numeric/statistics.js';
import { expectedEngagement } from '../src/engine/simulation/expected-engagement.js';

export const ARMS = 100;
export const FEATURES = 16;
export const PERIODS = 10;
export const TEMPERATURE = 0.5;

/** One of the papers' cohorts: 100 arms, features made from their transitions, and random calls. */
export interface SyntheticCohort {
  readonly truth: Arms;
  readonly inputs: Float32Array;
  readonly logged: Rollouts;
}

export interface Domain {
  /** The hidden widths of the random network that makes the features. */
  readonly featureLayers: readonly number[];
  readonly trajectories: number;
  readonly budgetShare: number;
  readonly discount: number;
}

/** The papers give neither the network's initialisation nor any scaling: He's, then standardised. */
async function featuresOf(
  arms: Arms,
  hidden: readonly number[],
  random: Random,
): Promise<Float32Array> {
  const tf = await loadTensorFlow();
  const widths = [armSize(arms.stateCount), ...hidden, FEATURES];
  return tf.tidy(() => {
    let x = tf.tensor(Float32Array.from(arms.transitions)).reshape([-1, widths[0]]);
    widths.slice(1).forEach((width, layer) => {
      const spread = Math.sqrt(2 / widths[layer]);
      const weights = new Float32Array(widths[layer] * width).map(() => spread * random.normal());
      x = tf.matMul(layer === 0 ? x : tf.relu(x), tf.tensor(weights, [widths[layer], width]));
    });
    const { mean, variance } = tf.moments(x, 0);
    return tf.div(tf.sub(x, mean), tf.sqrt(variance)).dataSync<'float32'>();
  });
}

export async function syntheticCohorts(
  arms: Arms,
  domain: Domain,
  random: Random,
): Promise<SyntheticCohort[]> {
  const features = await featuresOf(arms, domain.featureLayers, random);
  const chances = new Float64Array(ARMS).fill(domain.budgetShare);
  const voyage = { ...domain, periods: PERIODS, policy: () => chances };
  return Array.from({ length: features.length / (ARMS * FEATURES) }, (_, k) => {
    const truth = pickArms(
      arms,
      new Int32Array(ARMS).map((_, arm) => k * ARMS + arm),
    );
    const inputs = features.slice(k * ARMS * FEATURES, (k + 1) * ARMS * FEATURES);
    return { truth, inputs, logged: rollOut(truth, voyage, random) };
  });
}

const noAnchor = (stateCount: number): Float64Array => new Float64Array(armSize(stateCount));

export function batchFor({ inputs, truth }: SyntheticCohort, objective: Objective): Batch {
  return batchOf(inputs, truth.stateCount, noAnchor(truth.stateCount), objective);
}

export function predict(network: Network, { inputs, truth }: SyntheticCohort): Arms {
  return armsFromOutputs(
    applyNetwork(network, inputs),
    truth.stateCount,
    noAnchor(truth.stateCount),
  );
}

export function loggedLikelihood({ logged, truth }: SyntheticCohort): Objective {
  return likelihoodLoss(countTransitions(logged, logged.arm, ARMS, truth.stateCount));
}

/** DF-Whittle's loss on a cohort with several trajectories: CWPDIS by arm and period. */
export function loggedPolicyLoss({ logged }: SyntheticCohort, domain: Domain): Objective {
  const softness = { ...domain, temperature: TEMPERATURE };
  return policyLoss(logged, new ImportanceEstimate(logged), softness);
}

export interface Split {
  readonly training: readonly SyntheticCohort[];
  readonly validation: readonly SyntheticCohort[];
}

export interface Regimen {
  readonly hidden: readonly number[];
  readonly epochs: number;
  readonly objective: (cohort: SyntheticCohort, heldOut: boolean) => Objective;
}

/** Trains as both papers do, by Adam at 0.01 with a cohort to a step, and keeps the best epoch. */
export async function fit(
  { training, validation }: Split,
  { hidden, epochs, objective }: Regimen,
  random: Random,
): Promise<{ network: Network; validationLoss: number }> {
  const widths = [FEATURES, ...hidden, armSize(training[0].truth.stateCount)];
  const { network, curve } = await trainNetwork(initialNetwork(widths, random), {
    stage: 'benchmark',
    training: training.map((cohort) => batchFor(cohort, objective(cohort, false))),
    validation: validation.map((cohort) => batchFor(cohort, objective(cohort, true))),
    learningRate: 0.01,
    weightDecay: 0,
    epochs,
    patience: 10,
    random,
  });
  return {
    network,
    validationLoss: Math.min(...curve.map((epoch) => epoch.validationLoss ?? Infinity)),
  };
}

/** A cohort's discounted reward over ten periods under some indices, from evenly spread states. */
export function jointValue({ truth }: SyntheticCohort, indices: Float64Array, goal: Goal): number {
  const states = new Int8Array(ARMS).map((_, arm) => arm % truth.stateCount);
  const run = {
    states,
    budget: goal.budgetShare * ARMS,
    periods: PERIODS,
    discount: goal.discount,
  };
  return sum(expectedEngagement(truth, indices, run));
}
