import { engagementRewards } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { groupSizes, horizonOf } from './game.js';
import type { Game, Ranking } from './game.js';

/** The logistic scale at which E max(0, X) is that of a standard normal X. */
const LOGISTIC_SCALE = 1 / (Math.LN2 * Math.sqrt(2 * Math.PI));
/** Scales from the budget, beyond which a count is taken to be surely above or below it. */
const SURE = 8;

/** A period of a play. Each array has shape [cell]. */
export interface Step {
  readonly people: Float64Array;
  readonly calls: Float64Array;
  /** The chance that calls are left once the cell has had its own. */
  readonly spare: Float64Array;
  /** The worth of one more person in the cell next period, and of one more call to it now. */
  readonly ahead: Float64Array;
  readonly gain: Float64Array;
}

/**
 * Plays rankings without sampling, at a cost that does not grow with the number of people. It
 * follows the expected number in each cell. Taking people as independent, the number C who are in a
 * cell or ranked above it has a known mean and variance, and between them they get E min(C, budget)
 * calls. That becomes exact as groups grow.
 */
export class Play {
  private readonly steps: Step[];
  private readonly rewards: Float64Array;
  private readonly sizes: Float64Array;
  private readonly counted: Float64Array;
  private readonly worth: Float64Array;

  constructor(private readonly game: Game) {
    const { start, worst, discount } = game;
    this.steps = Array.from({ length: horizonOf(discount) + 1 }, () => ({
      people: start.slice(),
      calls: start.slice(),
      spare: start.slice(),
      ahead: start.slice(),
      gain: start.slice(),
    }));
    this.rewards = engagementRewards(worst.stateCount);
    this.sizes = groupSizes(game);
    this.worth = start.slice();
    this.counted = this.sizes.slice();
  }

  /** The expected discounted reward of everyone, from the first period after the start. */
  value({ stateCount: size, transitions }: Arms, ranking: Ranking): number {
    const { steps, rewards, game } = this;
    let total = 0;
    for (let t = 1, weight = game.discount; t < steps.length; t++, weight *= game.discount) {
      const { people, calls } = this.share(steps[t - 1], ranking);
      const next = steps[t].people;
      for (let first = 0; first < people.length; first += size) {
        for (let to = 0; to < size; to++) {
          let arriving = 0;
          for (let cell = first, at = 2 * first * size + to; cell < first + size; cell++) {
            arriving += (people[cell] - calls[cell]) * transitions[at];
            arriving += calls[cell] * transitions[at + size * size];
            at += size;
          }
          next[first + to] = arriving;
          total += weight * arriving * rewards[to];
        }
      }
    }
    return total;
  }

  /**
   * The value, and each period's step, which lasts until the next play. It works back through the
   * worth of one more person in each cell, who may take a call from someone ranked lower. The
   * variances of the counts are held fixed.
   */
  review(arms: Arms, ranking: Ranking): { value: number; steps: readonly Step[] } {
    const value = this.value(arms, ranking);
    const { rewards, worth, game } = this;
    const { stateCount: size, transitions } = arms;
    const steps = this.steps.slice(0, -1);
    worth.fill(0);

    for (let t = steps.length - 1; t >= 0; t--) {
      const { spare, ahead, gain } = steps[t];
      const weight = game.discount ** (t + 1);
      for (let first = 0; first < worth.length; first += size) {
        for (let to = 0; to < size; to++)
          ahead[first + to] = worth[first + to] + weight * rewards[to];
        for (let cell = first, at = 2 * first * size; cell < first + size; cell++) {
          let resting = 0;
          let called = 0;
          for (let to = first; to < first + size; to++, at++) {
            resting += transitions[at] * ahead[to];
            called += transitions[at + size * size] * ahead[to];
          }
          worth[cell] = resting;
          gain[cell] = called - resting;
        }
      }
      for (let place = ranking.length - 1, below = 0, won = 0; place >= 0; place--) {
        const cell = ranking[place];
        worth[cell] += won += spare[cell] * (gain[cell] - below);
        below = gain[cell];
      }
    }
    return { value, steps };
  }

  /** Fills in a step's calls. */
  private share(step: Step, ranking: Ranking): Step {
    const { people, calls, spare } = step;
    const { sizes, counted, game } = this;
    const { budget } = game;
    const size = game.worst.stateCount;
    counted.fill(0);
    for (let place = 0, mean = 0, variance = 0, spent = 0; place < ranking.length; place++) {
      const cell = ranking[place];
      const group = (cell / size) | 0;
      const count = people[cell];
      mean += count;
      variance += count * (1 - (2 * counted[group] + count) / sizes[group]);
      counted[group] += count;

      const scale = LOGISTIC_SCALE * Math.sqrt(Math.max(variance, 0));
      const room = budget - mean;
      let reach = Math.min(mean, budget);
      if (Math.abs(room) < SURE * scale) {
        const odds = Math.exp(room / scale);
        reach = budget - scale * Math.log(1 + odds);
        spare[cell] = odds / (1 + odds);
      } else spare[cell] = room > 0 ? 1 : 0;
      spent += calls[cell] = Math.max(0, Math.min(reach - spent, count));
    }
    return step;
  }
}
