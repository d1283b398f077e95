import { initialNetwork } from '../../neural/network.js';
import { clippedSurrogate, descend, gaussian } from '../../neural/ppo.js';
import type { Experience } from '../../neural/ppo.js';
import type { TensorFlow } from '../../neural/tensorflow.js';
import { Trainer } from '../../neural/trainer.js';
import { dot } from '../../numeric/linear.js';
import { Random } from '../../numeric/random.js';
import { mean, standardDeviation } from '../../numeric/statistics.js';
import { horizonOf } from './game.js';
import type { Game, Ranking, Setting } from './game.js';
import { Squad } from './squad.js';
import type { Move } from './squad.js';

const ACTOR = { learningRate: 0.2, weightDecay: 0 };
const CRITIC = { learningRate: 0.1, weightDecay: 0 };
const ACTOR_STEPS = 2;
const CRITIC_STEPS = 6;
/** The paper's clip. */
const PPO = { clip: 2, temperature: 0 };
const LOG_SPREAD = Math.log(0.4);
/** It begins this far from the middle toward the setting that it is given, give or take the jitter. */
const LEAN = 0.7;
const JITTER = 0.15;

/** Player A's reward is nature's gain, and the planner's is its loss. */
const SIDES = ['informed', 'planner'] as const;
type Side = (typeof SIDES)[number];

interface Encounter {
  readonly move: Move;
  /** The critic's input: the cell, on its side. */
  readonly slot: number;
  readonly sign: number;
}

interface Choice {
  readonly place: number;
  readonly logChance: number;
  readonly advantage: number;
}

/**
 * MA-DDLPO's player B, who learns by PPO the chances that most widen the gap between two players.
 * Its actor gives the mean of a normal for each row's place. Its critic is centralised: for each side and cell it
 * gives the value, and the value once the other player's action is known. It holds TensorFlow.js
 * memory until disposed.
 */
export class Adversary {
  private readonly actor: Trainer;
  private readonly critic: Trainer;
  /** Inputs are one-hot: the actor's for a row of the setting, the critic's for a cell on a side. */
  private readonly width: number;
  private readonly everyInput: { readonly inputs: Float32Array };
  /** The actor's outputs, shape [row]. */
  private means: Float32Array;

  constructor(
    tf: TensorFlow,
    private readonly game: Game,
    start: Setting,
    private readonly random: Random,
  ) {
    const width = (this.width = 2 * game.start.length);
    const weights = start.map((place) => LEAN * (place - 0.5) + random.between(-JITTER, JITTER));
    const biases = Float64Array.of(0.5);
    this.actor = new Trainer(tf, [{ weights, biases }], ACTOR);
    this.critic = new Trainer(tf, initialNetwork([width, 3], random), CRITIC);
    this.everyInput = {
      inputs: new Float32Array(width ** 2).map((_, i) => +(i % (width + 1) === 0)),
    };
    this.means = this.actor.outputs(this.everyInput);
  }

  /** People whose chances it sets. */
  squadOf(cells: Int32Array, luck: Random): Squad {
    const { means } = this;
    const choose = (row: number): number => means[row] + Math.exp(LOG_SPREAD) * luck.normal();
    return new Squad(this.game, cells.slice(), choose, luck);
  }

  /** Both sides play the same people with the same luck, so wherever they agree their moves cancel. */
  contest(cells: Int32Array, rankings: Record<Side, Ranking>): Encounter[] {
    const seed = this.random.uniform();
    return SIDES.flatMap((side, k) => {
      const squad = this.squadOf(cells, new Random(seed));
      const periods = Array.from({ length: horizonOf(this.game.discount) }, () =>
        squad.move(squad.listedBy(rankings[side])),
      );
      return periods
        .flat()
        .map((move) => ({ move, slot: move.cell + (k * this.width) / 2, sign: 1 - 2 * k }));
    });
  }

  /** What it chooses on average. */
  setting(): Setting {
    return new Float64Array(this.width).map((_, row) => Math.min(1, Math.max(0, this.means[row])));
  }

  /**
   * One update of critic and actor. `charge` is the price of a call, which stands for the call that
   * someone else then goes without. `done` is how far training has come, from 0 to 1.
   */
  improve(encounters: readonly Encounter[], charge: number, done: number): void {
    const { discount, worst } = this.game;
    const values = Float64Array.from(this.critic.outputs(this.everyInput)).filter(
      (_, i) => i % 3 === 0,
    );
    const returns = encounters.map(({ slot, move: { reward, action, chances } }) => {
      const first = slot - (slot % worst.stateCount);
      const ahead = chances.reduce((total, chance, to) => total + chance * values[first + to], 0);
      return reward - charge * action + discount * ahead;
    });
    // A constant changes no choice, and without it values stay near 0 whatever the discount.
    const centre = mean(returns);
    const targets = returns.map((value) => value - centre);
    this.critic.slowTo(1 - 0.9 * done);
    this.improveCritic(encounters, targets);

    const expected = this.critic.outputs(this.everyInput);
    const advantages = encounters.map(
      ({ slot, sign, move }, i) => sign * (targets[i] - expected[3 * slot + 1 + move.action]),
    );
    this.improveActor(encounters, advantages);
    this.means = this.actor.outputs(this.everyInput);
  }

  dispose(): void {
    this.actor.dispose();
    this.critic.dispose();
  }

  private improveCritic(encounters: readonly Encounter[], targets: readonly number[]): void {
    const [counts, totals] = [0, 0].map(() => new Float64Array(3 * this.width));
    encounters.forEach(({ slot, move }, i) => {
      for (const output of [3 * slot, 3 * slot + 1 + move.action]) {
        counts[output]++;
        totals[output] += targets[i];
      }
    });
    this.descend(this.critic, CRITIC_STEPS, (guesses, slot) => {
      const slopes = guesses.map((guess, k) =>
        counts[3 * slot + k] > 0 ? guess - totals[3 * slot + k] / counts[3 * slot + k] : 0,
      );
      return { value: dot(slopes, slopes) / 2, slopes };
    });
  }

  private improveActor(encounters: readonly Encounter[], advantages: readonly number[]): void {
    const scale = standardDeviation(advantages) || 1;
    const byRow = Array.from({ length: this.width }, (): Choice[] => []);
    encounters.forEach(({ move: { row, place } }, i) => {
      const logChance = gaussian([this.means[row], LOG_SPREAD], [place]).logChance.value;
      byRow[row].push({ place, logChance, advantage: advantages[i] / scale });
    });
    this.descend(this.actor, ACTOR_STEPS, ([centre], row) => {
      let [value, slope] = [0, 0];
      for (const choice of byRow[row]) {
        const loss = clippedSurrogate(gaussian([centre, LOG_SPREAD], [choice.place]), choice, PPO);
        value += loss.value;
        slope += loss.slopes[0];
      }
      return { value, slopes: [slope] };
    });
  }

  /** Encounters that share an input are summed, so a batch has just one row for each input. */
  private descend(trainer: Trainer, steps: number, loss: Experience['loss']): void {
    const experience = { ...this.everyInput, rows: this.width, width: this.width, loss };
    for (let step = 0; step < steps; step++) descend(trainer, experience, 1, this.random);
  }
}
