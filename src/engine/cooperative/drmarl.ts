import { loadTensorFlow } from '../neural/tensorflow.js';
import { sum } from '../numeric/statistics.js';
import { AgentNetwork, batchSteps } from './agent-network.js';
import { bestActions, exploringActions, utilitiesOf } from './budgeted-actions.js';
import { practise } from './course.js';
import type { Course } from './course.js';
import type { Environment, Experience, Outlook } from './environment.js';
import { ReplayStore } from './replay.js';

const LAST_EPSILON = 0.1;
/** Exploration has fallen to its least by this share of the course. */
const SETTLED = 0.5;
const TARGET_COPY_EVERY = 20;
/** With this many agents, an agent's own error counts for as much as the team's. */
const CROWD = 50;

export interface TeamPolicy {
  act(outlook: Outlook): Uint8Array;
  /**
   * The mean cost of each agent's greedy action once exploration has settled. Against an adversary
   * the best reply keeps moving, and it is this mean that hedges.
   */
  readonly meanCosts: Float64Array;
}

/**
 * The learner of DRMARL (Liu et al.): Q(s, a) = Σ sizeᵢ Q′(i, oᵢ, aᵢ) with one network Q′, and the
 * budget inside both the choice and the backup. It is robust or not by the environment that it is
 * given: see `underAdversary`.
 *
 * The paper's loss is the team's squared error. That alone sees how one agent's choice changes the
 * worst regime for the rest, but it says little of any one among many, so each agent's own is added.
 */
export async function learnTeamValues<State>(
  environment: Environment<State>,
  course: Course,
): Promise<TeamPolicy> {
  const { agents, steps, discount, random } = course;
  const { observations, costs, sizes } = environment.observe(environment.start(random));
  const shape = { agents, inputs: observations.length / agents, outputs: costs.length };
  const values = new AgentNetwork(await loadTensorFlow(), shape, random);
  const sizeOf = (agent: number): number => sizes?.[agent] ?? 1;
  const utilities = (outlook: Outlook, network = values.current): Float64Array =>
    values
      .outputs(outlook.observations, network)
      .map((value, slot) => value * sizeOf(Math.floor(slot / costs.length)));
  const act = (outlook: Outlook): Uint8Array => bestActions(utilities(outlook), outlook);
  const exploring = (done: number) => (outlook: Outlook) => {
    const epsilon = Math.max(LAST_EPSILON, 1 - done / SETTLED);
    return exploringActions(utilities(outlook), outlook, epsilon, random);
  };

  let frozen = values.current;
  const totalSize = sizes ? sum(sizes) : agents;
  /** The gradient of a step's loss in each agent's Q′. */
  const slopesOf = ({ before, actions, rewards, after, ended }: Experience): Float64Array => {
    const next = utilities(after, frozen);
    const later = utilitiesOf(next, bestActions(next, after));
    const errors = utilitiesOf(utilities(before), actions).map(
      (value, i) => value - rewards[i] - (ended ? 0 : discount * later[i]),
    );
    const team = sum(errors) / totalSize;
    return errors.map((own, i) => (team * sizeOf(i)) / totalSize + own / sizeOf(i) / CROWD);
  };

  const replay = new ReplayStore();
  const meanCosts = new Float64Array(agents);
  const firstCounted = Math.floor(SETTLED * steps);
  try {
    for (const [step, experience] of practise(environment, exploring, course)) {
      replay.add(experience);
      const batch = replay.sample(batchSteps(agents), random);
      const slopes = batch.map(slopesOf);
      values.learn(
        batch.map(({ before }) => before.observations),
        (k, agent, _, into) => (into[batch[k].actions[agent]] = slopes[k][agent]),
      );
      if (step % TARGET_COPY_EVERY === 0) frozen = values.current;
      if (step < firstCounted) continue;
      act(experience.before).forEach((action, agent) => {
        meanCosts[agent] += (sizeOf(agent) * costs[action]) / (steps - firstCounted);
      });
    }
  } finally {
    values.dispose();
  }
  return { act, meanCosts };
}
