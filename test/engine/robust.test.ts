import { describe, expect, it } from 'vitest';
import { JointProcess } from '../../bench/robust/joint.js';
import { problemOf } from '../../bench/robust/problem.js';
import { simulatedValue } from '../../bench/robust/simulated.js';
import { expectedReward } from '../../src/engine/bandit/arms.js';
import { resolveOptions } from '../../src/engine/contracts/options.js';
import { loadSolver } from '../../src/engine/numeric/linear-program.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean, sum } from '../../src/engine/numeric/statistics.js';
import { robust } from '../../src/engine/planners/robust.js';
import { doubleOracle } from '../../src/engine/planners/robust/double-oracle.js';
import { equilibrium } from '../../src/engine/planners/robust/equilibrium.js';
import { appraise } from '../../src/engine/planners/robust/exact-nature.js';
import { armsAt, evenSetting, informedRanking } from '../../src/engine/planners/robust/game.js';
import { formGroups } from '../../src/engine/planners/robust/grouping.js';
import { oraclesFor } from '../../src/engine/planners/robust/oracles.js';
import { Play } from '../../src/engine/planners/robust/play.js';
import { programGame } from '../../src/engine/planners/robust/program-game.js';
import { armman } from '../../src/engine/simulation/domains/armman.js';
import { synthetic } from '../../src/engine/simulation/domains/synthetic.js';
import { lifts } from '../../src/engine/simulation/lift.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';

describe('the regret game', () => {
  it('has the equilibrium that is worked out by hand', async () => {
    // 3x = 1 − x for each side, so both play their first strategy a quarter of the time.
    const regrets = [
      [3, 0, 5],
      [0, 1, 5],
    ];
    const { regret, agent, nature } = equilibrium(regrets, await loadSolver());
    expect([regret, ...agent, ...nature]).toEqual(
      [0.75, 0.25, 0.75, 0, 0.25, 0.75].map((value) => expect.closeTo(value, 6)),
    );
  });

  it('values a ranking as people played one by one do', () => {
    const { game, rivals } = problemOf({ domain: armman, people: 25, budget: 7 }, 1);
    const arms = armsAt(game, evenSetting(game, 0.3));
    const simulated = simulatedValue(game, arms, rivals.mean, 3000);
    expect(new Play(game).value(arms, rivals.mean[0].pure) / simulated).toBeCloseTo(1, 2);
  });

  it("gives nature the regret's slopes, by finite differences", () => {
    const { game: few, rivals } = problemOf({ domain: armman, people: 5, budget: 1 }, 2);
    // In large groups the variances, which the slopes hold fixed, play no part.
    const game = { ...few, start: few.start.map((count) => count * 1e8), budget: 1.1e8 };
    const random = new Random(1);
    const setting = evenSetting(game, 0).map(() => random.uniform());
    const perverse = [{ pure: rivals.mean[0].pure.toReversed(), chance: 1 }];
    const regretAt = (at) => appraise(game, new Play(game), perverse, at);
    const { slopes } = regretAt(setting);
    expect(Math.max(...slopes.map(Math.abs))).toBeGreaterThan(1e5);
    slopes.forEach((slope, row) => {
      const nudged = (by) => regretAt(setting.with(row, setting[row] + by)).regret;
      expect(slope / 1e8).toBeCloseTo((nudged(1e-6) - nudged(-1e-6)) / 2e-6 / 1e8, 4);
    });
  });

  it.each([
    ['exact', 30],
    ['learned', 6],
  ])(
    'is played with %s oracles nearly as well as by the best of all mixes',
    async (kind, rounds) => {
      const { game, rivals } = problemOf({ domain: synthetic, people: 3, budget: 1 }, 0);
      const joint = new JointProcess(game);
      // A call helps only the engaged here, and only each person's last row is in doubt.
      const orders = ['135', '153', '315', '351', '513', '531'].map((order) => [
        { pure: Int32Array.from(`${order}024`), chance: 1 },
      ]);
      const corners = Array.from({ length: 8 }, (_, bits) =>
        armsAt(
          game,
          evenSetting(game, 0).map((_, row) => (bits >> (row >> 2)) & 1),
        ),
      );
      const play = new Play(game);
      const regretOf = (arms, mix) =>
        Math.max(...orders.map(([{ pure }]) => play.value(arms, pure))) -
        sum(mix.map(({ pure, chance }) => chance * play.value(arms, pure)));
      const regrets = corners.map((arms) => orders.map((order) => regretOf(arms, order)));
      const least = equilibrium(regrets, await loadSolver()).regret;
      const trueWorst = (mix) => Math.max(...corners.map((arms) => joint.regret(arms, mix)));

      const oracles = await oraclesFor(game, kind, new Random(0));
      const { rankings } = await doubleOracle(game, oracles, rounds);
      expect(sum(rankings.map(({ chance }) => chance))).toBeCloseTo(1, 9);
      expect(Math.max(...corners.map((arms) => regretOf(arms, rankings)))).toBeLessThan(
        1.05 * least,
      );
      expect(trueWorst(rankings)).toBeLessThan(Math.min(...Object.values(rivals).map(trueWorst)));
    },
  );

  it('has no regret where nothing is in doubt', async () => {
    const { game: open } = problemOf({ domain: synthetic, people: 6, budget: 2 }, 0);
    const game = { ...open, worst: open.best };
    const solution = await doubleOracle(game, await oraclesFor(game, 'exact', new Random(0)), 10);
    expect(solution.regret).toBeCloseTo(0, 9);
    const played = new JointProcess(game).regret(game.best, solution.rankings);
    const informed = [{ pure: informedRanking(game.best, game), chance: 1 }];
    expect(played).toBeLessThan(new JointProcess(game).regret(game.best, informed) + 0.01);
  });
});

describe('groups', () => {
  it('find clusters, even a cluster of one, and are never empty', () => {
    const points = Float64Array.of(0, 0.1, 0.05, 5, 5.1, 100);
    expect([...formGroups(points, 1, 3).groups]).toEqual([0, 0, 0, 2, 2, 1]);
    expect(formGroups(Float64Array.of(2, 2, 2), 1, 3).centres).toEqual(Float64Array.of(2));
  });
});

describe('the robust planner', async () => {
  const goal = { discount: 0.9, budgetShare: 0.1 };
  const program = madeUpProgram({ people: 600, weeks: 10, callShare: 0.3, effect: 1.5, seed: 4 });
  const { cohort } = program;
  const settings = { budget: 60, planner: 'robust', plannerOptions: { groups: 10, epochs: 10 } };
  const trained = await train(cohort, { ...settings, method: 'hierarchical' });

  /** The mean width of the intervals, at rest and after a call. */
  function widths(given) {
    const options = resolveOptions(robust, { groups: 10, ...given });
    const { game } = programGame({ ...goal, cohort, model: trained.model, options, seed: 0 });
    expect(sum(game.start)).toBeCloseTo(600, 6);
    return [0, 1].map((action) =>
      mean(
        Array.from(game.start, (_, cell) => {
          const at = [cell >> 1, action, cell & 1];
          return expectedReward(game.best, ...at) - expectedReward(game.worst, ...at);
        }),
      ),
    );
  }

  it("takes its intervals from the model's doubt, or from the analyst", () => {
    const [narrow, wide] = [0.5, 0.95].map((coverage) => widths({ coverage }));
    expect(narrow[1]).toBeGreaterThan(0);
    expect(wide[1]).toBeGreaterThan(1.5 * narrow[1]);
    expect(widths({ coverage: 0, callLow: -0.02, callHigh: 0.01 })).toEqual([
      0,
      expect.closeTo(0.03, 3),
    ]);
  });

  it('ranks as well as the Whittle planner when sure, and beats random when it hedges', async () => {
    const sure = { ...settings, plannerOptions: { groups: 10, coverage: 0 } };
    const tables = [
      plan(cohort, trained, settings),
      plan(cohort, await train(cohort, { ...sure, method: 'hierarchical' }), sure),
      plan(cohort, trained, { budget: 60 }),
    ].map(({ indices }) => indices);
    const none = tables[0].map(() => 0);
    const [hedging, certain, trusting, atRandom] = lifts(program, [...tables, none], goal);
    expect(certain).toBeGreaterThan(trusting - 0.03);
    expect(hedging).toBeGreaterThan(atRandom + 0.2);
  });

  it('refuses an inverted interval, and says when a model has no doubt to give', async () => {
    const inverted = { ...settings, plannerOptions: { callLow: 0.2, callHigh: 0.1 } };
    await expect(train(cohort, inverted)).rejects.toThrow('callLow (0.2) is above callHigh (0.1)');
    const { report } = await train(cohort, { ...settings, method: 'two-stage' });
    expect(report.warnings.join()).toContain('does not say how sure it is');
  });
});
