import type { Costs } from '../../contracts/planner.js';
import { advantages, categorical, clippedSurrogate, descend, rowOf } from '../../neural/ppo.js';
import type { Sloped } from '../../neural/ppo.js';
import type { TensorFlow } from '../../neural/tensorflow.js';
import { Trainer } from '../../neural/trainer.js';
import { dot } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { mean, sigmoid } from '../../numeric/statistics.js';
import { COLDEST, logitsOf, priceOf, teamInputs } from './networks.js';
import type { Networks } from './networks.js';
import { rollOut } from './rollout.js';
import type { Rollout, Team } from './rollout.js';

export const SUBEPOCHS = 2;
/** Periods in a rollout. */
export const HORIZON = 8;
/** Gradient steps that the actor and the critic each take on a rollout. */
const STEPS = 4;
const CLIP = 0.2;
const TRACE = 0.5;
const HOTTEST = 0.7;
/** The last part of training, in which the λ-network is frozen and the actor is at its coldest. */
const FROZEN = 0.2;
/** A team that spends more than this many budgets pulls the price no harder. */
const MAX_OVERSPEND = 4;

export interface Task {
  readonly costs: Costs;
  readonly discount: number;
  /** A typical action's effect on the next reward, for a unit of cost. */
  readonly unit: number;
  readonly learningRate: number;
  /** Multiplies the λ-network's learning rate after each of its updates. */
  readonly priceDecay?: number;
}

/** DDLPO (Killian et al., 2022) as it learns. It holds TensorFlow.js memory until disposed. */
export class Agent {
  private readonly actor: Trainer;
  private readonly critic: Trainer;
  private readonly pricer: Trainer;
  private priceUpdates = 0;

  constructor(
    tf: TensorFlow,
    start: Networks,
    private readonly task: Task,
    private readonly random: Random,
  ) {
    const settings = { learningRate: task.learningRate, weightDecay: 0 };
    this.actor = new Trainer(tf, start.actor, settings);
    this.critic = new Trainer(tf, start.critic, settings);
    this.pricer = new Trainer(tf, start.pricer, {
      ...settings,
      learningRate: 2 * task.learningRate,
    });
  }

  /**
   * Improves the actor and critic by PPO in each subepoch, and then the λ-network by what the last
   * one spent. `done` is how far training has come, from 0 to 1. Returns the last mean reward.
   */
  epoch(drawTeams: () => readonly Team[], done: number): number {
    const { task, random } = this;
    const heat = Math.max(0, 1 - done / (1 - FROZEN));
    for (const trainer of [this.actor, this.critic]) trainer.slowTo(1 - 0.95 * done);

    for (let left = SUBEPOCHS - 1; ; left--) {
      // It explores after each change of price, and is cold again when its spending is measured.
      const temperature = COLDEST + ((HOTTEST - COLDEST) * heat * left) / (SUBEPOCHS - 1);
      const teams = drawTeams();
      const inputs = Float32Array.from(
        teams.flatMap((team) => teamInputs(team.observe(), team.size, team.budget)),
      );
      const prices = Array.from(this.pricer.outputs({ inputs }), priceOf);
      const play = { ...task, temperature, steps: HORIZON, random };
      const rollout = rollOut(this.actor, teams, prices, play);
      this.improveCritic(rollout);
      this.improveActor(rollout, temperature);
      if (left > 0) continue;
      if (heat > 0) this.improvePricer(inputs, teams, rollout);
      return mean(rollout.rewards);
    }
  }

  networks(): Networks {
    const { actor, critic, pricer } = this;
    return { actor: actor.network(), critic: critic.network(), pricer: pricer.network() };
  }

  dispose(): void {
    for (const trainer of [this.actor, this.critic, this.pricer]) trainer.dispose();
  }

  /** Q(s, a, λ) for every action, from one row of the critic's outputs. */
  private actionValues(outputs: readonly number[], price: number): number[] {
    const { costs, unit } = this.task;
    return outputs.map((worth, a) => outputs[0] + (a > 0 ? unit * (worth - price * costs[a]) : 0));
  }

  /** The critic's values of the actions taken, and of the states under the actor's chances. */
  private appraise(rollout: Rollout): { expected: Float64Array; values: Float64Array } {
    const { arms, actions, logChances, prices } = rollout;
    const outputs = this.critic.outputs({ inputs: rollout.criticInputs });
    const expected = new Float64Array(actions.length);
    const values = new Float64Array(logChances.length);
    logChances.forEach((logs, row) => {
      const q = this.actionValues(rowOf(outputs, row, logs.length), prices[row % arms]);
      values[row] = dot(q, logs.map(Math.exp));
      if (row < actions.length) expected[row] = q[actions[row]];
    });
    return { expected, values };
  }

  private improveCritic(rollout: Rollout): void {
    const { costs, discount, unit } = this.task;
    const { arms, actions, prices, criticInputs: inputs } = rollout;
    const charged = rollout.rewards.map(
      (reward, row) => reward - unit * prices[row % arms] * costs[actions[row]],
    );
    // A constant changes no choice, and without it values stay near 0 whatever the discount.
    const centre = mean(charged);
    const lanes = { rewards: charged.map((reward) => reward - centre), ...this.appraise(rollout) };
    const surprises = advantages(lanes, { discount, trace: TRACE });

    const loss = (outputs: number[], row: number): Sloped => {
      const value = this.actionValues(outputs, prices[row % arms])[actions[row]];
      const error = value - lanes.expected[row] - surprises[row];
      const slopes = outputs.map((_, a) =>
        a === 0 ? error : a === actions[row] ? unit * error : 0,
      );
      return { value: error ** 2 / 2, slopes };
    };
    const width = inputs.length / lanes.values.length;
    descend(this.critic, { rows: actions.length, inputs, width, loss }, STEPS, this.random);
  }

  private improveActor(rollout: Rollout, temperature: number): void {
    const { costs, unit } = this.task;
    const { arms, actions, prices, logChances, actorInputs: inputs } = rollout;
    const { expected, values } = this.appraise(rollout);

    const loss = (merits: number[], row: number): Sloped => {
      const logits = logitsOf(merits, costs, prices[row % arms], temperature);
      const { value, slopes } = clippedSurrogate(
        categorical(logits, actions[row]),
        {
          logChance: logChances[row][actions[row]],
          advantage: (expected[row] - values[row]) / unit,
        },
        { clip: CLIP, temperature },
      );
      return { value, slopes: slopes.map((slope) => slope / temperature) };
    };
    const width = inputs.length / values.length;
    descend(this.actor, { rows: actions.length, inputs, width, loss }, STEPS, this.random);
  }

  /** The dual's slope in λ is the discounted budget less the discounted spending of a team's arms. */
  private improvePricer(inputs: Float32Array, teams: readonly Team[], rollout: Rollout): void {
    const loss = ([output]: number[], k: number): Sloped => {
      const spare = 1 - Math.min(MAX_OVERSPEND, rollout.spending[k] / teams[k].budget);
      return { value: spare * priceOf(output), slopes: [spare * sigmoid(output)] };
    };
    this.pricer.slowTo((this.task.priceDecay ?? 1) ** this.priceUpdates++);
    const rows = teams.length;
    descend(this.pricer, { rows, inputs, width: inputs.length / rows, loss }, 1, this.random);
  }
}
