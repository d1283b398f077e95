import type { Random } from '../../numeric/random.js';
import { armsAt, evenSetting, informedRanking, kicked } from './game.js';
import type { Game, Mix, Ranking, Setting } from './game.js';
import { Play } from './play.js';
import type { Step } from './play.js';

const STARTS = 2;
/** Tries at leaving the best peak for a higher one nearby. */
const KICKS = 20;
const MAX_JUMPS = 10;

/** Adds `factor` times the gradient of a play's value in nature's setting. */
function addSlopes(game: Game, steps: readonly Step[], factor: number, slopes: Float64Array): void {
  const size = game.worst.stateCount;
  const [worst, best] = [game.worst.transitions, game.best.transitions];
  for (const { people, calls, ahead } of steps) {
    for (let first = 0, row = 0; first < people.length; first += size) {
      for (let action = 0; action < 2; action++) {
        for (let cell = first; cell < first + size; cell++, row++) {
          const taking = action === 1 ? calls[cell] : people[cell] - calls[cell];
          let range = 0;
          for (let to = 0, at = row * size; to < size; to++, at++) {
            range += (best[at] - worst[at]) * ahead[first + to];
          }
          slopes[row] += factor * taking * range;
        }
      }
    }
  }
}

export interface Appraisal {
  readonly setting: Setting;
  readonly regret: number;
  /** Its gradient in the setting, with the informed planner's ranking held fixed. */
  readonly slopes: Float64Array;
}

export function appraise(
  game: Game,
  play: Play,
  rankings: Mix<Ranking>,
  setting: Setting,
): Appraisal {
  const arms = armsAt(game, setting);
  const slopes = new Float64Array(setting.length);
  const term = (ranking: Ranking, factor: number): number => {
    const { value, steps } = play.review(arms, ranking);
    addSlopes(game, steps, factor, slopes);
    return factor * value;
  };
  let regret = term(informedRanking(arms, game), 1);
  for (const { pure, chance } of rankings) regret += term(pure, -chance);
  return { setting, regret, slopes };
}

/**
 * Nature's reply, worked out from the chances with no sampling and no network. Regret is a maximum
 * over rankings of nearly linear functions, so it peaks at corners. This jumps to the corner that the
 * gradient points to, for as long as that raises the regret.
 */
export function exactNature(game: Game, rankings: Mix<Ranking>, random: Random): Setting {
  const play = new Play(game);
  function ascend(start: Setting): Appraisal {
    let peak = appraise(game, play, rankings, start);
    for (let jump = 0; jump < MAX_JUMPS; jump++) {
      const { setting, slopes } = peak;
      const corner = setting.map((place, row) => (slopes[row] === 0 ? place : +(slopes[row] > 0)));
      if (corner.every((place, row) => place === setting[row])) break;
      const next = appraise(game, play, rankings, corner);
      if (next.regret <= peak.regret) break;
      peak = next;
    }
    return peak;
  }

  const anyCorner = (): Setting => evenSetting(game, 0).map(() => random.integer(2));
  let best = ascend(anyCorner());
  for (let attempt = 1; attempt < STARTS + KICKS; attempt++) {
    const peak = ascend(attempt < STARTS ? anyCorner() : kicked(game, best.setting, random));
    if (peak.regret > best.regret) best = peak;
  }
  return best.setting;
}
