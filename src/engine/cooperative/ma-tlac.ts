import { loadTensorFlow } from '../neural/tensorflow.js';
import type { TensorFlow } from '../neural/tensorflow.js';
import { addScaled, dot } from '../numeric/linear.js';
import { softmax } from '../numeric/softmax.js';
import { highest, partOf, practiseWithAdvice } from './advice.js';
import type { Advised, AdvisedStep, Counsel, Judgement } from './advice.js';
import { AgentNetwork, batchSteps } from './agent-network.js';
import type { Shape } from './agent-network.js';
import { grantedActions } from './budgeted-actions.js';
import type { Course } from './course.js';
import type { Outlook } from './environment.js';
import { ReplayStore } from './replay.js';

/** Advice keeps forcing choices that an actor has given up. Pushing those lower would never end. */
const GIVEN_UP = 0.02;

/** What tells the level of actions from that of advisors. */
interface Backup {
  /** The choices that a step speaks of. */
  chosen(step: AdvisedStep, agent: number): readonly number[];
  /** What follows a choice is worth, given the critic's values in the next state. */
  onward(values: Float64Array, choice: number): number;
}

const OF_ACTIONS: Backup = {
  chosen: ({ actions }, agent) => [actions[agent]],
  onward: (values) => values[highest(values)],
};
const OF_ADVISORS: Backup = {
  chosen: ({ followed }, agent) => followed[agent],
  onward: (values, advisor) => values[advisor],
};

/** An actor that sees its agent's observation, and a critic that also sees what the others did. */
class Level {
  private readonly actor: AgentNetwork;
  private readonly critic: AgentNetwork;

  constructor(
    tf: TensorFlow,
    private readonly shape: Shape,
    private readonly backup: Backup,
    private readonly course: Course,
  ) {
    this.actor = new AgentNetwork(tf, shape, course.random);
    this.critic = new AgentNetwork(tf, { ...shape, inputs: shape.inputs + 1 }, course.random);
  }

  /** π, shape [agent][choice]. */
  chances({ observations }: Outlook): Float64Array {
    const { outputs } = this.shape;
    const chances = this.actor.outputs(observations);
    for (let at = 0; at < chances.length; at += outputs) softmax(chances, at, outputs);
    return chances;
  }

  /** The critic moves toward y, and the actor along ∇ log π(c) × (y − Σ π Q). */
  learn(batch: readonly AdvisedStep[]): void {
    const { backup, critic, shape, course } = this;
    const inputs = batch.map(({ before, others }) => this.criticInputs(before, others));
    const now = inputs.map((step) => critic.outputs(step));
    const later = batch.map(({ after, others }) =>
      critic.outputs(this.criticInputs(after, others)),
    );
    const targetOf = (k: number, agent: number, choice: number): number => {
      const onward = backup.onward(partOf(later[k], agent, shape.outputs), choice);
      return batch[k].rewards[agent] + (batch[k].ended ? 0 : course.discount * onward);
    };

    critic.learn(inputs, (k, agent, values, into) => {
      for (const choice of backup.chosen(batch[k], agent)) {
        into[choice] = values[choice] - targetOf(k, agent, choice);
      }
    });
    this.actor.learn(
      batch.map(({ before }) => before.observations),
      (k, agent, logits, into) => {
        const chances = Float64Array.from(logits);
        softmax(chances);
        const baseline = dot(chances, partOf(now[k], agent, shape.outputs));
        for (const choice of backup.chosen(batch[k], agent)) {
          const advantage = targetOf(k, agent, choice) - baseline;
          if (advantage < 0 && chances[choice] < GIVEN_UP) continue;
          chances.forEach((chance, c) => (into[c] += advantage * (chance - +(c === choice))));
        }
      },
    );
  }

  dispose(): void {
    this.actor.dispose();
    this.critic.dispose();
  }

  private criticInputs({ observations }: Outlook, others: Float32Array): Float32Array {
    const { agents, inputs } = this.shape;
    const joined = new Float32Array(agents * (inputs + 1));
    for (let agent = 0; agent < agents; agent++) {
      joined.set(partOf(observations, agent, inputs), agent * (inputs + 1));
      joined[agent * (inputs + 1) + inputs] = others[agent];
    }
    return joined;
  }
}

/**
 * MA-TLAC (Subramanian et al.): an actor and a critic of actions, and another pair of advisors. An
 * agent's trust is the high actor's chances, averaged over the second half of the course.
 */
export async function learnByActors<State>(
  environment: Advised<State>,
  course: Course,
): Promise<Counsel> {
  const { agents, steps, random } = course;
  const { advisorCount } = environment;
  const { observations, costs } = environment.observe(environment.start(random));
  const tf = await loadTensorFlow();
  const shape = { agents, inputs: observations.length / agents };
  const low = new Level(tf, { ...shape, outputs: costs.length }, OF_ACTIONS, course);
  const high = new Level(tf, { ...shape, outputs: advisorCount }, OF_ADVISORS, course);
  const judge = (outlook: Outlook): Judgement => {
    const [ofActions, ofAdvisors] = [low.chances(outlook), high.chances(outlook)];
    return {
      amongAdvice: (agent, advice) =>
        advice[random.category(ofAdvisors, agent * advisorCount, advisorCount)],
      alone: (agent) => highest(partOf(ofActions, agent, costs.length)),
    };
  };

  const latest = new ReplayStore<AdvisedStep>(batchSteps(agents));
  const trust = new Float64Array(agents * advisorCount);
  const firstCounted = Math.floor(steps / 2);
  try {
    for (const [step, experience] of practiseWithAdvice(environment, judge, course)) {
      latest.add(experience);
      if ((step + 1) % batchSteps(agents) === 0) {
        for (const level of [low, high]) level.learn(latest.inOrder());
      }
      if (step < firstCounted) continue;
      addScaled(trust, 1 / (steps - firstCounted), high.chances(experience.before));
    }
  } finally {
    for (const level of [low, high]) level.dispose();
  }
  return {
    trust: Array.from({ length: agents }, (_, agent) => [...partOf(trust, agent, advisorCount)]),
    act(outlook) {
      const judgement = judge(outlook);
      const wishes = Array.from({ length: agents }, (_, agent) => judgement.alone(agent));
      return grantedActions(wishes, outlook, random);
    },
  };
}
