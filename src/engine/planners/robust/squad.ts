import { engagementRewards, rowOffset } from '../../bandit/arms.js';
import { dot } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { CAPACITY } from '../ddlpo/population.js';
import { groupSizes } from './game.js';
import type { Game, Ranking } from './game.js';

/** Where one person's step could have led. */
export interface Move {
  readonly cell: number;
  readonly action: number;
  /** The row of the setting that applied, and nature's choice for it, before it was held in range. */
  readonly row: number;
  readonly place: number;
  /** Of each next state. */
  readonly chances: readonly number[];
  /** Its expectation, which has no noise. */
  readonly reward: number;
}

/** The cells of people at even steps through the program, so that a small program is there whole. */
export function musterCells(game: Game, random: Random): Int32Array {
  const size = game.worst.stateCount;
  const sizes = groupSizes(game);
  const people = sum(sizes);
  const count = Math.min(Math.round(people), CAPACITY);
  const offset = random.uniform();
  let [group, passed] = [0, sizes[0]];
  return new Int32Array(count).map((_, member) => {
    while (group < sizes.length - 1 && passed < ((member + offset) * people) / count) {
      passed += sizes[++group];
    }
    const counts = game.start.subarray(group * size, (group + 1) * size);
    return group * size + random.category(counts.map((there) => there / sizes[group]));
  });
}

export function budgetFor({ budget, start }: Game, cells: Int32Array): number {
  return (budget * cells.length) / Math.round(sum(start));
}

/** Some of a game's people in simulation. Nature chooses for each before their action is known. */
export class Squad {
  readonly budget: number;
  /** Shape [person][action]. */
  readonly places: Float64Array;
  private readonly rewards: readonly number[];

  constructor(
    private readonly game: Game,
    readonly cells: Int32Array,
    private readonly choose: (row: number) => number,
    private readonly random: Random,
  ) {
    this.budget = budgetFor(game, cells);
    this.places = new Float64Array(2 * cells.length);
    this.rewards = [...engagementRewards(game.worst.stateCount)];
    this.askNature();
  }

  /** The row of a setting that applies to a slot of `places`. */
  rowAt(slot: number): number {
    const size = this.game.worst.stateCount;
    const cell = this.cells[slot >> 1];
    return rowOffset(size, Math.floor(cell / size), slot & 1, cell % size) / size;
  }

  /** Whom a ranking calls, with a part of a call rounded at random. */
  listedBy(ranking: Ranking): Int8Array {
    const places = this.cells.map((cell) => ranking.indexOf(cell));
    const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
    const actions = new Int8Array(order.length);
    for (const person of order.slice(0, this.budget + this.random.uniform())) actions[person] = 1;
    return actions;
  }

  move(actions: Int8Array): Move[] {
    const { stateCount: size, transitions: worst } = this.game.worst;
    const best = this.game.best.transitions;
    const moves = Array.from(this.cells, (cell, person): Move => {
      const action = actions[person];
      const [row, place] = [this.rowAt(2 * person + action), this.places[2 * person + action]];
      const held = Math.min(1, Math.max(0, place));
      const chances = this.rewards.map(
        (_, to) => (1 - held) * worst[row * size + to] + held * best[row * size + to],
      );
      this.cells[person] = cell - (cell % size) + this.random.category(chances);
      return { cell, action, row, place, chances, reward: dot(chances, this.rewards) };
    });
    this.askNature();
    return moves;
  }

  private askNature(): void {
    this.places.forEach((_, slot) => (this.places[slot] = this.choose(this.rowAt(slot))));
  }
}
