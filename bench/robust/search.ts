import type { Random } from '../../src/engine/numeric/random.js';
import { evenSetting } from '../../src/engine/planners/robust/game.js';
import type { Game, Setting } from '../../src/engine/planners/robust/game.js';

/** The rows whose interval has some width, person by person. */
function openRows({ worst, best, start }: Game): number[][] {
  const size = worst.stateCount;
  const isOpen = (row: number): boolean =>
    worst.transitions
      .subarray(row * size, (row + 1) * size)
      .some((chance, to) => chance !== best.transitions[row * size + to]);
  return Array.from({ length: start.length / size }, (_, person) =>
    Array.from({ length: 2 * size }, (_, k) => 2 * size * person + k).filter(isOpen),
  );
}

/**
 * Seeks the setting with the most regret, by trial alone. From each of several random corners, it
 * keeps any change that raises the regret: all of a person's rows to their other ends, one row to its
 * other end, or one row to its middle.
 */
export function worstSetting(
  game: Game,
  regretAt: (setting: Setting) => number,
  starts: number,
  random: Random,
): Setting {
  const people = openRows(game);
  const flip = (rows: number[]) => (setting: Setting) => {
    for (const row of rows) setting[row] = 1 - Math.round(setting[row]);
  };
  const flips = [
    ...people.filter((rows) => rows.length > 1),
    ...people.flat().map((row) => [row]),
  ].map(flip);
  const middles = people.flat().map((row) => (setting: Setting) => void (setting[row] = 0.5));

  let worst = { setting: evenSetting(game, 0), regret: -Infinity };
  const sweep = (from: typeof worst, changes: typeof flips): typeof worst =>
    changes.reduce((peak, change) => {
      const setting = peak.setting.slice();
      change(setting);
      const regret = regretAt(setting);
      return regret > peak.regret ? { setting, regret } : peak;
    }, from);

  for (let start = 0; start < starts; start++) {
    const setting = worst.setting.map(() => random.integer(2));
    let peak: typeof worst = { setting, regret: regretAt(setting) };
    for (let before; peak !== before;) peak = sweep((before = peak), flips);
    if (peak.regret > worst.regret) worst = peak;
  }
  return sweep(worst, middles).setting;
}
