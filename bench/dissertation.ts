import type { Arms } from '../src/engine/bandit/arms.js';
import { whittleIndices } from '../src/engine/bandit/whittle.js';
import { ImportanceEstimate } from '../src/engine/evaluation/importance.js';
import { plus } from '../src/engine/learners/objectives/objective.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { helpfulArms } from '../src/engine/simulation/random-arms.js';
import { meanAndError, printTable } from './measure.js';
import {
  ARMS,
  fit,
  jointValue,
  loggedLikelihood,
  loggedPolicyLoss,
  predict,
  syntheticCohorts,
} from './synthetic.js';
import type { Regimen, SyntheticCohort } from './synthetic.js';

const domain = { featureLayers: [64, 64], trajectories: 10, budgetShare: 0.2, discount: 0.99 };
const RUNS = 20;
const METHODS: Record<string, Regimen['objective']> = {
  'two-stage': loggedLikelihood,
  'df-whittle': (cohort) => plus(loggedPolicyLoss(cohort, domain), 0.1, loggedLikelihood(cohort)),
};

/** Predictive loss, and the gain over calling nobody by importance sampling and by simulation. */
function scores(cohort: SyntheticCohort, arms: Arms): number[] {
  const { indices } = whittleIndices(arms, domain);
  const nobody = new ImportanceEstimate(cohort.logged).value(
    new Float64Array(cohort.logged.slot.length),
  );
  return [
    loggedLikelihood(cohort)(arms).value,
    ARMS * (-loggedPolicyLoss(cohort, domain)(arms).value - nobody),
    jointValue(cohort, indices, domain) -
      jointValue(cohort, indices, { ...domain, budgetShare: 0 }),
  ];
}

/** Each policy's scores on one draw of ten cohorts, split 7, 1 and 2. */
async function run(stateCount: number, random: Random): Promise<number[][]> {
  const cohorts = await syntheticCohorts(
    helpfulArms(10 * ARMS, stateCount, random),
    domain,
    random,
  );
  const split = { training: cohorts.slice(0, 7), validation: cohorts.slice(7, 8) };
  const predictors = [
    ({ truth }: SyntheticCohort): Arms => ({
      stateCount,
      transitions: truth.transitions.map(() => 1 / stateCount),
    }),
  ];
  for (const objective of Object.values(METHODS)) {
    const { network } = await fit(split, { hidden: [64], epochs: 50, objective }, random);
    predictors.push((cohort) => predict(network, cohort));
  }
  predictors.push(({ truth }) => truth);
  return predictors.map((armsOf) => {
    const tested = cohorts.slice(8).map((cohort) => scores(cohort, armsOf(cohort)));
    return tested[0].map((_, k) => mean(tested.map((one) => one[k])));
  });
}

export default async function dissertation(): Promise<void> {
  const rows = [];
  for (const stateCount of [2, 5]) {
    const runs: number[][][] = [];
    while (runs.length < RUNS)
      runs.push(await run(stateCount, new Random('dissertation', stateCount, runs.length)));
    for (const [k, name] of ['random', ...Object.keys(METHODS), 'true transitions'].entries()) {
      const column = (metric: number, digits: number): string =>
        meanAndError(
          runs.map((one) => one[k][metric]),
          digits,
        );
      rows.push({
        States: stateCount,
        Policy: name,
        'Predictive loss': column(0, 3),
        'Gain, importance sampling': column(1, 1),
        'Gain, simulation': column(2, 1),
      });
    }
  }
  printTable("The dissertation's section 3.7, on test cohorts", rows);
}
