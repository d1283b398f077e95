import { rowOffset } from '../../src/engine/bandit/arms.js';
import type { Arms } from '../../src/engine/bandit/arms.js';
import { Random } from '../../src/engine/numeric/random.js';
import { horizonOf, informedRanking } from '../../src/engine/planners/robust/game.js';
import type { Game, Mix, Ranking } from '../../src/engine/planners/robust/game.js';

/** The mean reward of episodes played person by person. Every mix meets the same luck. */
export function simulatedValue(
  game: Game,
  arms: Arms,
  rankings: Mix<Ranking>,
  episodes: number,
): number {
  const { stateCount: size, transitions } = arms;
  const [luck, lots] = ['luck', 'lots'].map((stream) => new Random(stream));
  const chances = rankings.map(({ chance }) => chance);
  const [states, actions] = [0, 0].map(() => new Int8Array(game.start.length / size));
  let total = 0;
  for (let episode = 0; episode < episodes; episode++) {
    const ranking = rankings[lots.category(chances)].pure;
    for (let person = 0; person < states.length; person++) states[person] = luck.integer(size);
    for (let t = 1; t <= horizonOf(game.discount); t++) {
      actions.fill(0);
      for (let place = 0, left = game.budget; left > 0; place++) {
        const person = Math.floor(ranking[place] / size);
        if (states[person] === ranking[place] % size) left -= actions[person] = 1;
      }
      const weight = game.discount ** t / (size - 1);
      for (let person = 0; person < states.length; person++) {
        const row = rowOffset(size, person, actions[person], states[person]);
        total += weight * (states[person] = luck.category(transitions, row, size));
      }
    }
  }
  return total / episodes;
}

/** Against the Whittle index policy that knows the chances. */
export function simulatedRegret(
  game: Game,
  arms: Arms,
  rankings: Mix<Ranking>,
  episodes: number,
): number {
  const informed = [{ pure: informedRanking(arms, game), chance: 1 }];
  return (
    simulatedValue(game, arms, informed, episodes) - simulatedValue(game, arms, rankings, episodes)
  );
}
