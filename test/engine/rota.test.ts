import { expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { refineEquilibrium } from '../../src/engine/selection/rota/refine.js';
import { planRota } from '../../src/engine/selection/rota/rota.js';

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));
const payoffs = (covered: number[], uncovered: number[]) =>
  uncovered.map((value, target) => ({ covered: covered[target] ?? 0, uncovered: value }));
/** The dissertation counts its targets from 1. */
const schedulesOf = (...sets: number[][]) => sets.map((set) => set.map((target) => target - 1));

const ZERO_SUM = [
  {
    losses: [3, 3, 6],
    schedules: schedulesOf([1, 3], [2], [3]),
    mix: [2 / 3, 1 / 3, 0],
    utilities: [-2, -2, -1],
  },
  {
    losses: [4, 4, 12, 4, 2, 4],
    schedules: schedulesOf([1, 2, 3], [2, 3, 4], [3, 4, 5], [6]),
    mix: [3 / 8, 5 / 24, 1 / 6, 1 / 4],
    utilities: [-3, -3, -2.5, -2.5, -5 / 3, -5 / 3],
  },
];

it.each(ZERO_SUM)("solves chapter 11's zero-sum example %$, by either route", async (example) => {
  const { losses, schedules, mix, utilities } = example;
  const defender = payoffs(
    [],
    losses.map((loss) => -loss),
  );
  for (const attacker of [undefined, payoffs([], losses)]) {
    const refined = await refineEquilibrium({ defender, attacker, schedules });
    expect([...refined.mix]).toEqual(near(mix));
    expect(refined.utilities).toEqual(near(utilities));
  }
  const turns = await planRota(losses, schedules, 1);
  expect(turns.map(({ chance }) => chance)).toEqual(near(mix.filter((chance) => chance > 0)));
});

it("solves chapter 11's general-sum example, which uses a schedule that another contains", async () => {
  const game = {
    defender: payoffs([10, 0, 6, 3, 4], [-10, -5, -4, -2, -1]),
    attacker: payoffs([-10, -5, -7, -8.5, -5], [10, 5, 3, 4, 0]),
    schedules: schedulesOf([1, 2], [3, 4], [3, 4, 5]),
  };
  const { mix, utilities } = await refineEquilibrium(game);
  expect([...mix]).toEqual(near([0.6, 0.2, 0.2]));
  expect(utilities).toEqual(near([0, 0, 0, -2, 2]));
});

it('sends two teams so that no mix on a fine grid serves the worst-off sites better', async () => {
  const random = new Random('rota');
  const STEPS = 60;
  for (let game = 0; game < 12; game++) {
    const needs = Array.from({ length: 6 }, () => 1 + random.integer(9));
    const routes = [0, 1, 2].map(() => [...random.sample(6, 2 + random.integer(2))]);
    const lossesUnder = (turns) =>
      needs
        .map((need, site) =>
          turns.reduce(
            (loss, turn) => loss - +turn.sites.includes(site) * turn.chance * need,
            need,
          ),
        )
        .sort((a, b) => b - a);
    const ours = lossesUnder(await planRota(needs, routes, 2));
    const better: number[][] = [];
    for (let a = 0; a <= STEPS; a++) {
      for (let b = 0; a + b <= STEPS; b++) {
        const turns = [a, b, STEPS - a - b].map((steps, resting) => ({
          chance: steps / STEPS,
          sites: routes.toSpliced(resting, 1).flat(),
        }));
        const losses = lossesUnder(turns);
        const first = losses.findIndex((loss, i) => Math.abs(loss - ours[i]) > 1e-5);
        if (losses[first] < ours[first]) better.push(losses);
      }
    }
    expect(better).toEqual([]);
  }
});

it('refuses a game that makes no sense, and a rota with too many turns', async () => {
  const game = { defender: payoffs([], [-1, -2]), schedules: [[0], [1]] };
  await expect(refineEquilibrium({ ...game, attacker: game.defender })).rejects.toThrow('hurts');
  await expect(refineEquilibrium({ ...game, schedules: [[2]] })).rejects.toThrow('counted from 0');
  const routes = Array.from({ length: 30 }, (_, site) => [site]);
  await expect(planRota(routes.flat(), routes, 10)).rejects.toThrow('10 teams along 30 routes');
});
