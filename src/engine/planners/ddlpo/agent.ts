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

  /**
   * Q − V for the action taken, from one row of the critic's outputs. It has mean 0 under the actor's
   * chances, so an error in V does not bias the actions' worths.
   */
  private advantageOf(outputs: readonly number[], rollout: Rollout, row: number): Sloped {
    const { costs } = this.task;
    const price = rollout.prices[row % rollout.arms];
    const slopes = rollout.logChances[row].map((log, action) =>
      action === 0 ? 0 : Number(action === rollout.actions[row]) - Math.exp(log),
    );
    return { value: dot(slopes, outputs) - price * dot(slopes, costs), slopes };
  }

  /** The critic's values of the states, and of the actions taken in them. */
  private appraise(rollout: Rollout): { expected: Float64Array; values: Float64Array } {
    const width = this.task.costs.length;
    const outputs = this.critic.outputs({ inputs: rollout.criticInputs });
    const values = new Float64Array(outputs.length / width).map((_, row) => outputs[row * width]);
    const expected = rollout.rewards.map(
      (_, row) => values[row] + this.advantageOf(rowOf(outputs, row, width), rollout, row).value,
    );
    return { expected, values };
  }

  private improveCritic(rollout: Rollout): void {
    const { costs, discount, unit } = this.task;
    const { arms, actions, prices, criticInputs: inputs } = rollout;
    const charged = rollout.rewards.map(
      (reward, row) => reward / unit - prices[row % arms] * costs[actions[row]],
    );
    // A constant changes no choice, and without it values stay near 0 whatever the discount.
    const centre = mean(charged);
    const lanes = { rewards: charged.map((reward) => reward - centre), ...this.appraise(rollout) };
    const surprises = advantages(lanes, { discount, trace: TRACE });

    const loss = (outputs: number[], row: number): Sloped => {
      const { value, slopes } = this.advantageOf(outputs, rollout, row);
      const error = outputs[0] + value - lanes.expected[row] - surprises[row];
      return { value: error ** 2 / 2, slopes: slopes.with(0, 1).map((slope) => slope * error) };
    };
    const width = inputs.length / lanes.values.length;
    descend(this.critic, { rows: actions.length, inputs, width, loss }, STEPS, this.random);
  }

  private improveActor(rollout: Rollout, temperature: number): void {
    const { costs } = this.task;
    const { arms, actions, prices, logChances, actorInputs: inputs } = rollout;
    const { expected, values } = this.appraise(rollout);

    const loss = (merits: number[], row: number): Sloped => {
      const logits = logitsOf(merits, costs, prices[row % arms], temperature);
      const { value, slopes } = clippedSurrogate(
        categorical(logits, actions[row]),
        {
          logChance: logChances[row][actions[row]],
          advantage: expected[row] - values[row],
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
