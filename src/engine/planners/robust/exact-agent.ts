import type { Arms } from '../../bandit/arms.js';
import { whittleIndices } from '../../bandit/whittle.js';
import { addScaled } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { armsAt, rankingBy } from './game.js';
import type { Game, Mix, Ranking, Setting } from './game.js';
import { Play } from './play.js';

const IMPROVEMENTS = 12;
/** A place where calls run out less often than this plays no part. */
const RARE = 1e-4;

/**
 * What each cell gains by being ranked just above a place and not just below it, shape [place][cell].
 * Whenever calls run out at that place, the cell's people take them from those who are there.
 */
function overtakingGains(play: Play, worlds: Mix<Arms>, ranking: Ranking): Float64Array {
  const cells = ranking.length;
  const gains = new Float64Array(cells * cells);
  for (const { pure: arms, chance } of worlds) {
    for (const { people, spare, gain } of play.review(arms, ranking).steps) {
      ranking.forEach((holder, place) => {
        const runsOut = (place > 0 ? spare[ranking[place - 1]] : 1) - spare[holder];
        if (Math.abs(runsOut) < RARE) return;
        for (let cell = 0; cell < cells; cell++) {
          gains[place * cells + cell] +=
            chance * runsOut * people[cell] * (gain[cell] - gain[holder]);
        }
      });
    }
  }
  return gains;
}

/** Where each cell would do best if it alone moved: just above some place, or last. Shape [place]. */
function bestPlaces(ranking: Ranking, gains: Float64Array): Int32Array {
  const cells = ranking.length;
  return ranking.map((cell, own) => {
    const overLast = new Float64Array(cells + 1);
    for (let place = cells - 1; place >= 0; place--) {
      overLast[place] = overLast[place + 1] + gains[place * cells + cell];
    }
    return overLast.reduce((best, gain, place) => (gain > overLast[best] ? place : best), own);
  });
}

/**
 * The planner's reply, worked out from the chances with no sampling and no network. It ranks by the
 * mean Whittle index, and then moves cells to their best places: fewer at once after each failure.
 */
export function exactAgent(game: Game, settings: Mix<Setting>, random: Random): Ranking {
  const play = new Play(game);
  const worlds = settings.map(({ pure, chance }) => ({ pure: armsAt(game, pure), chance }));
  const valueOf = (ranking: Ranking): number =>
    sum(worlds.map(({ pure, chance }) => chance * play.value(pure, ranking)));
  const scores = new Float64Array(game.start.length);
  for (const { pure, chance } of worlds)
    addScaled(scores, chance, whittleIndices(pure, game).indices);

  let ranking = rankingBy(scores);
  let value = valueOf(ranking);
  let places: Int32Array | undefined;
  for (let step = 0, moving = 1; step < IMPROVEMENTS; step++) {
    places ??= bestPlaces(ranking, overtakingGains(play, worlds, ranking));
    for (const [own, place] of places.entries()) {
      // Cells that go to one place keep their order.
      const above = place - 1 + (own + 1) / (places.length + 1);
      scores[ranking[own]] = -(random.chance(moving) ? above : own);
    }
    const tried = rankingBy(scores);
    const reached = valueOf(tried);
    if (reached > value) [ranking, value, places] = [tried, reached, undefined];
    else moving /= 2;
  }
  return ranking;
}
