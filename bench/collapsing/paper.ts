import type { Arms } from '../../src/engine/bandit/arms.js';
import { expectedReward } from '../../src/engine/bandit/arms.js';
import { UNKNOWN } from '../../src/engine/cohort/history.js';
import { ImportanceEstimate } from '../../src/engine/evaluation/importance.js';
import { BeliefTree } from '../../src/engine/learners/collapsing/belief-tree.js';
import { contactsOf } from '../../src/engine/learners/collapsing/contacts.js';
import { gapLoss } from '../../src/engine/learners/collapsing/gap-likelihood.js';
import { beliefPolicyLoss } from '../../src/engine/learners/collapsing/list-loss.js';
import { plus } from '../../src/engine/learners/objectives/objective.js';
import type { Objective } from '../../src/engine/learners/objectives/objective.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean } from '../../src/engine/numeric/statistics.js';
import { select } from '../../src/engine/selection/selector.js';
import { unseenStates } from '../../src/engine/simulation/domains/unseen-states.js';
import { nextState } from '../../src/engine/simulation/made-up-program.js';
import { ARMS, fit, PERIODS, predict, syntheticCohorts, TEMPERATURE } from '../synthetic.js';
import type { SyntheticCohort } from '../synthetic.js';

const { budget, discount } = unseenStates;
const domain = { featureLayers: [64, 64], trajectories: 10, budgetShare: budget / ARMS, discount };
const EPOCHS = 18;
const SIMULATIONS = 20;

/** The two losses on a cohort's trajectories, whose states are hidden except at the start and on calls. */
function lossesOf({ logged }: SyntheticCohort): { gaps: Objective; lists: Objective } {
  const runs = ARMS * domain.trajectories;
  // The log goes by trajectory, period and arm. A history goes by arm, trajectory and period.
  const order = new Int32Array(runs * PERIODS).map((_, row) => {
    const run = Math.floor(row / PERIODS);
    return (
      ((run % domain.trajectories) * PERIODS + (row % PERIODS)) * ARMS +
      Math.floor(run / domain.trajectories)
    );
  });
  const period = order.map((_, row) => row % PERIODS);
  const history = {
    start: new Int32Array(runs + 1).map((_, run) => run * PERIODS),
    period,
    action: Int8Array.from(order, (i) => logged.action[i]),
    state: Int8Array.from(order, (i, row) =>
      logged.action[i] || period[row] === 0 ? logged.from[i] : UNKNOWN,
    ),
  };
  const contacts = contactsOf(history, 2, (run) => Math.floor(run / domain.trajectories));
  const { tree, before } = contacts;
  const slot = new Int32Array(order.length);
  order.forEach(
    (i, row) =>
      (slot[i] = before[row] < 0 ? tree.seen(logged.arm[i], logged.from[i]) : before[row]),
  );
  const softness = { ...domain, temperature: TEMPERATURE };
  return {
    gaps: gapLoss(contacts),
    lists: beliefPolicyLoss(tree, { ...logged, slot }, new ImportanceEstimate(logged), softness),
  };
}

/** The discounted reward of calling the highest indices under `arms`, or at random without any. */
function simulated(truth: Arms, arms: Arms | undefined, calls: number): number {
  const tree = new BeliefTree(2);
  for (let root = 0; root < 2 * ARMS; root++) {
    for (const action of [0, 1]) {
      let node = tree.after(tree.seen(root >> 1, root & 1), action);
      for (let period = 1; period < PERIODS; period++) node = tree.after(node, 0);
    }
  }
  const indices = arms && tree.indexer(Int32Array.from(tree.arm.keys()))(arms, discount).scores;
  const standing = new Uint8Array(ARMS);
  let total = 0;
  for (let seed = 0; seed < SIMULATIONS; seed++) {
    const luck = new Random('simulation', seed);
    const states = Array.from(standing, () => luck.integer(2));
    const nodes = states.map((state, arm) => tree.seen(arm, state));
    for (let period = 0; period < PERIODS; period++) {
      const values = Float64Array.from(nodes, (node) => indices?.[node] ?? 0);
      const called = new Set(
        select({ values, standing, budget: calls, explore: 0, seed, period }).listed,
      );
      states.forEach((state, arm) => {
        const action = +called.has(arm);
        total += discount ** period * expectedReward(truth, arm, action, state);
        nodes[arm] = tree.after(action ? tree.seen(arm, state) : nodes[arm], action);
        states[arm] = nextState(truth, arm, action, state, luck);
      });
    }
  }
  return total / SIMULATIONS;
}

/** Predictive loss, and the gain over calling nobody by importance sampling and by simulation. */
function scores(cohort: SyntheticCohort, arms?: Arms): number[] {
  const { truth, logged } = cohort;
  const { gaps, lists } = lossesOf(cohort);
  const even = { stateCount: 2, transitions: truth.transitions.map(() => 0.5) };
  const nobody = new ImportanceEstimate(logged).value(new Float64Array(logged.slot.length));
  return [
    gaps(arms ?? even).value,
    ARMS * (-lists(arms ?? even).value - nobody),
    simulated(truth, arms, budget) - simulated(truth, undefined, 0),
  ];
}

/** Each policy's scores on one draw of ten cohorts, split 7, 1 and 2. */
export async function paperRun(random: Random): Promise<Record<string, number[]>> {
  const { chances } = unseenStates.world(10 * ARMS, random).truth;
  const cohorts = await syntheticCohorts({ stateCount: 2, transitions: chances }, domain, random);
  const split = { training: cohorts.slice(0, 7), validation: cohorts.slice(7, 8) };
  const tested = (armsOf: (cohort: SyntheticCohort) => Arms | undefined): number[] => {
    const each = cohorts.slice(8).map((cohort) => scores(cohort, armsOf(cohort)));
    return each[0].map((_, k) => mean(each.map((one) => one[k])));
  };
  const trainedFor = async (
    loss: (losses: ReturnType<typeof lossesOf>) => Objective,
  ): Promise<number[]> => {
    const objective = (cohort: SyntheticCohort): Objective => loss(lossesOf(cohort));
    const { network } = await fit(split, { hidden: [64], epochs: EPOCHS, objective }, random);
    return tested((cohort) => predict(network, cohort));
  };
  return {
    random: tested(() => undefined),
    'two-stage': await trainedFor(({ gaps }) => gaps),
    'df-whittle': await trainedFor(({ gaps, lists }) => plus(lists, 0.1, gaps)),
    'true transitions': tested(({ truth }) => truth),
  };
}
