import { expectedReward } from '../../src/engine/bandit/arms.js';
import type { Arms } from '../../src/engine/bandit/arms.js';
import { Random } from '../../src/engine/numeric/random.js';
import { armsAt, evenSetting, informedRanking } from '../../src/engine/planners/robust/game.js';
import type { Game, Mix, Ranking } from '../../src/engine/planners/robust/game.js';
import { armsOf } from '../../src/engine/simulation/domains/uncertain.js';
import type { UncertainDomain } from '../../src/engine/simulation/domains/uncertain.js';

export interface Size {
  readonly domain: UncertainDomain;
  readonly people: number;
  readonly budget: number;
}

export interface Problem {
  readonly game: Game;
  /** The planners that take one setting for the truth. */
  readonly rivals: Record<string, Mix<Ranking>>;
}

/** Each parameter of these domains moves one row, so each row's ends are those of its parameter. */
function sortedRows(one: Arms, other: Arms): Pick<Game, 'worst' | 'best'> {
  const size = one.stateCount;
  const pick = (sign: number): Arms => ({
    stateCount: size,
    transitions: one.transitions.map((chance, i) => {
      const row = Math.floor(i / size);
      const at = [Math.floor(row / size / 2), Math.floor(row / size) % 2, row % size] as const;
      const lead = expectedReward(one, ...at) - expectedReward(other, ...at);
      return sign * lead > 0 ? chance : other.transitions[i];
    }),
  });
  return { worst: pick(-1), best: pick(1) };
}

/** As in the paper, nature sets each person's chances apart, and everyone starts in a uniform state. */
export function problemOf({ domain, people, budget }: Size, seed: number): Problem {
  const { stateCount, discount } = domain;
  const random = new Random(seed, 'intervals');
  const intervals = Array.from({ length: people }, (_, arm) => domain.intervals(arm, random));
  const [lower, upper] = [0, 1].map((end): Arms => {
    const parameters = intervals.map((own) => own.map((interval) => interval[end]));
    return { stateCount, transitions: armsOf(domain, parameters).chances };
  });
  const start = new Float64Array(people * stateCount).fill(1 / stateCount);
  const game = { ...sortedRows(lower, upper), start, budget, discount };
  const trusting = (arms: Arms): Mix<Ranking> => [{ pure: informedRanking(arms, game), chance: 1 }];
  const rivals = {
    pessimistic: trusting(lower),
    mean: trusting(armsAt(game, evenSetting(game, 0.5))),
    optimistic: trusting(upper),
  };
  return { game, rivals };
}
