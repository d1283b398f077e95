import { loadTensorFlow } from '../neural/tensorflow.js';
import { Random } from '../numeric/random.js';
import { sum } from '../numeric/statistics.js';
import { AgentNetwork, batchSteps } from './agent-network.js';
import { exploringActions } from './budgeted-actions.js';
import { practise } from './course.js';
import type { Course } from './course.js';
import type { Environment, Experience, Outlook } from './environment.js';
import { ReplayStore } from './replay.js';

/** The predictor must keep trying regimes that it thinks mild, or it never finds out otherwise. */
const LAST_EPSILON = 0.5;

/** Environments that differ in their steps alone: they start and are observed alike. */
export type Regimes<State> = readonly Environment<State>[];

/** Picks the regime under which a step is taken, once the agents have chosen. */
export type Adversary<State> = (state: State, actions: ArrayLike<number>, random: Random) => number;

function lowest(values: readonly number[]): number {
  return values.indexOf(Math.min(...values));
}

export function underAdversary<State>(
  regimes: Regimes<State>,
  adversary: Adversary<State>,
): Environment<State> {
  return {
    start: (random) => regimes[0].start(random),
    observe: (state) => regimes[0].observe(state),
    step: (state, actions, random) =>
      regimes[adversary(state, actions, random)].step(state, actions, random),
  };
}

/** No adversary at all: training on the regimes pooled. */
export function anyRegime<State>(regimes: Regimes<State>): Adversary<State> {
  return (_state, _actions, random) => random.integer(regimes.length);
}

/** Tries the step under every regime, with the same luck, for the least reward. */
export function searchedRegime<State>(regimes: Regimes<State>): Adversary<State> {
  return (state, actions, random) => {
    const luck = random.uniform();
    return lowest(regimes.map((one) => sum(one.step(state, actions, new Random(luck)).rewards)));
  };
}

/**
 * DRMARL's contextual bandit. It learns each agent's reward for each action under each regime, from
 * random actions and one simulation a step, and then names the worst regime with no simulation.
 */
export async function predictedRegime<State>(
  regimes: Regimes<State>,
  course: Course,
): Promise<Adversary<State>> {
  const { agents, random } = course;
  const { observations, costs, sizes } = regimes[0].observe(regimes[0].start(random));
  const outputs = regimes.length * costs.length;
  const shape = { agents, inputs: observations.length / agents, outputs };
  const rewards = new AgentNetwork(await loadTensorFlow(), shape, random);
  const sizeOf = (agent: number): number => sizes?.[agent] ?? 1;
  const slotOf = (regime: number, action: number): number => regime * costs.length + action;

  const predict: Adversary<State> = (state, actions) => {
    const expected = rewards.outputs(regimes[0].observe(state).observations);
    const totalUnder = (regime: number): number =>
      sum(
        Array.from(
          actions,
          (action, i) => sizeOf(i) * expected[i * outputs + slotOf(regime, action)],
        ),
      );
    return lowest(regimes.map((_, regime) => totalUnder(regime)));
  };

  let [epsilon, regime] = [1, 0];
  const trying = underAdversary(regimes, (state, actions) => {
    const choose = random.chance(epsilon) ? anyRegime(regimes) : predict;
    return (regime = choose(state, actions, random));
  });
  const indifferent = new Float64Array(agents * costs.length);
  const atRandom = (done: number) => (outlook: Outlook) => {
    epsilon = 1 - done * (1 - LAST_EPSILON);
    return exploringActions(indifferent, outlook, 1, random);
  };

  const replay = new ReplayStore<Experience & { regime: number }>();
  try {
    for (const [, experience] of practise(trying, atRandom, course)) {
      replay.add({ ...experience, regime });
      const batch = replay.sample(batchSteps(agents), random);
      rewards.learn(
        batch.map(({ before }) => before.observations),
        (k, agent, expected, into) => {
          const slot = slotOf(batch[k].regime, batch[k].actions[agent]);
          into[slot] = expected[slot] - batch[k].rewards[agent] / sizeOf(agent);
        },
      );
    }
  } finally {
    rewards.dispose();
  }
  return predict;
}
