import { rowOffset } from '../../src/engine/bandit/arms.js';
import type { Arms } from '../../src/engine/bandit/arms.js';
import { horizonOf } from '../../src/engine/planners/robust/game.js';
import type { Game, Mix, Ranking } from '../../src/engine/planners/robust/game.js';

/** A few people as one decision process over everyone's states, in which regret is exact. */
export class JointProcess {
  private readonly people: number;
  /** Shape [joint state][person]. */
  private readonly states: number[][];
  /** Every set of people within the budget, as a mask of bits. */
  private readonly lists: number[];
  private readonly rewards: Float64Array;
  private readonly choices = new Map<Ranking, number[]>();

  constructor(private readonly game: Game) {
    const size = game.worst.stateCount;
    const people = (this.people = game.start.length / size);
    const digits = (number: number, base: number): number[] =>
      Array.from({ length: people }, (_, place) => Math.floor(number / base ** place) % base);
    const total = (values: number[]): number => values.reduce((a, b) => a + b);
    this.states = Array.from({ length: size ** people }, (_, joint) => digits(joint, size));
    this.lists = [...Array(2 ** people).keys()].filter(
      (mask) => total(digits(mask, 2)) <= game.budget,
    );
    this.rewards = Float64Array.from(this.states, (states) => total(states) / (size - 1));
  }

  /** Against the best of all policies, from a uniform start. */
  regret(arms: Arms, rankings: Mix<Ranking>): number {
    const moves = this.moves(arms);
    const count = this.lists.length;
    const expected = (ahead: Float64Array, move: number): number => {
      let total = 0;
      for (let i = moves.start[move]; i < moves.start[move + 1]; i++) {
        total += moves.chance[i] * ahead[moves.to[i]];
      }
      return total;
    };
    let regret = this.value((ahead, joint) => {
      let best = 0;
      for (let list = 0; list < count; list++) {
        best = Math.max(best, expected(ahead, joint * count + list));
      }
      return best;
    });
    for (const { pure, chance } of rankings) {
      const chosen = this.listsOf(pure);
      regret -=
        chance * this.value((ahead, joint) => expected(ahead, joint * count + chosen[joint]));
    }
    return regret;
  }

  private value(backUp: (ahead: Float64Array, joint: number) => number): number {
    const { rewards, game } = this;
    const [values, ahead] = [0, 0].map(() => new Float64Array(rewards.length));
    for (let t = 0; t < horizonOf(game.discount); t++) {
      for (let k = 0; k < ahead.length; k++) ahead[k] = game.discount * (rewards[k] + values[k]);
      for (let k = 0; k < ahead.length; k++) values[k] = backUp(ahead, k);
    }
    return values.reduce((a, b) => a + b) / values.length;
  }

  /** The list that a ranking makes in each joint state. */
  private listsOf(ranking: Ranking): number[] {
    const size = this.game.worst.stateCount;
    const chosen =
      this.choices.get(ranking) ??
      this.states.map((states) => {
        const occupied = ranking.filter((cell) => states[Math.floor(cell / size)] === cell % size);
        const called = occupied.slice(0, this.game.budget);
        return this.lists.indexOf(called.reduce((mask, cell) => mask | (1 << (cell / size)), 0));
      });
    this.choices.set(ranking, chosen);
    return chosen;
  }

  /** Where each joint state and list can lead, as a sparse matrix with rows [joint state][list]. */
  private moves({
    stateCount: size,
    transitions,
  }: Arms): Record<'start' | 'to' | 'chance', number[]> {
    const moves = { start: [0], to: [] as number[], chance: [] as number[] };
    const spread = (
      states: number[],
      list: number,
      person: number,
      to: number,
      p: number,
    ): void => {
      if (person < 0) {
        moves.to.push(to);
        moves.chance.push(p);
        return;
      }
      const row = rowOffset(size, person, (list >> person) & 1, states[person]);
      for (let next = 0; next < size; next++) {
        const chance = transitions[row + next];
        if (chance > 0) spread(states, list, person - 1, to * size + next, p * chance);
      }
    };
    for (const states of this.states) {
      for (const list of this.lists) {
        spread(states, list, this.people - 1, 0, 1);
        moves.start.push(moves.to.length);
      }
    }
    return moves;
  }
}
