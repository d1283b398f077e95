import { beforeAll, describe, expect, it } from 'vitest';
import { asMultiArms } from '../../src/engine/bandit/multi-arms.js';
import { domainNamed, DOMAINS } from '../../src/engine/catalogue.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { simulate } from '../../src/engine/simulation/simulator.js';
import { mean } from '../../src/engine/numeric/statistics.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { whatIf, whatIfOnDomain } from '../../src/engine/workflows/what-if.js';
import { verdictOn } from '../../src/engine/workflows/what-if/curve.js';
import { contendersOf } from '../../src/engine/workflows/what-if/settings.js';
import { whatIfPage } from '../../src/files/what-if-page.js';

const holds = ({ low, high }, value: number) => low <= value && value <= high;

describe('what if, on a domain', () => {
  /** Whatever their state, people are engaged next with chance 0.2, or 0.7 if called. */
  const forgetful = {
    ...domainNamed('synthetic'),
    world: (people: number) => ({
      states: new Int8Array(people),
      truth: asMultiArms({
        stateCount: 2,
        transitions: new Float64Array(8 * people).map(
          (_, k) => [0.8, 0.2, 0.8, 0.2, 0.3, 0.7, 0.3, 0.7][k % 8],
        ),
      }),
    }),
  };

  it('finds what arithmetic gives', async () => {
    const settings = { people: 100, budget: 10, budgets: [30, 10], runs: 2, periods: 3 };
    const { withoutCalls, curves, verdict } = await whatIfOnDomain(forgetful, settings);
    expect(withoutCalls.estimate).toBeCloseTo(0.2, 9);
    for (const { points } of curves) {
      expect(points.map(({ budget }) => budget)).toEqual([10, 30]);
      expect(points[1].engagement.estimate).toBeCloseTo(0.35, 9);
      expect(points[1].gain.estimate).toBeCloseTo(15, 9);
      expect(points[1].step.estimate).toBeCloseTo(10, 9);
    }
    expect(verdict).toMatch(/^Simulated: with whittle, raising the budget from 10 to 30 keeps/);
  });

  it.each([
    [[420], /raising the budget from 120 to 420 keeps about 150 more people/],
    [[330, 60, 420], /raising the budget from 120 to 330 keeps about 105 more people/],
    [[20, 110], /lowering the budget from 120 to 110 keeps about 5\.0 fewer .* 5\.0 to 5\.0\)/],
    [[120], /raising the budget from 0 to 120 keeps about 60 more people/],
  ])('compares %j with the usual budget, to the person', async (budgets, verdict) => {
    const planners = contendersOf(['whittle']);
    const settings = { people: 500, budget: 120, budgets, planners, runs: 2, periods: 2 };
    const found = await whatIfOnDomain(forgetful, settings);
    const [{ points, usual }] = found.curves;
    expect(found.verdict).toMatch(verdict);
    expect(usual.gain.estimate).toBeCloseTo(60, 9);
    expect(points.map(({ budget }) => budget)).toEqual(budgets.toSorted((a, b) => a - b));
    for (const { budget, overUsual } of points) {
      expect(overUsual?.estimate ?? 0).toBeCloseTo((budget - 120) / 2, 9);
    }
    expect(whatIfPage(found)).toContain('Than with the usual 120');
  });

  it('gives no minus sign to a figure that rounds to zero', () => {
    const step = { estimate: -0.009, standardError: 0.01, low: -0.03, high: 0.01 };
    const points = [{ budget: 5, engagement: step, gain: step, step }];
    expect(verdictOn({ planner: 'random', points }, 'week')).toMatch(
      /is not shown to keep more .*\(95% interval: 0\.0 to 0\.0\)/,
    );
  });

  it.each(DOMAINS)('runs on $name, the same for a seed', async (domain) => {
    const settings = { budgets: [domain.budget], periods: 3, runs: 2 };
    expect(await whatIfOnDomain(domain, settings)).toEqual(await whatIfOnDomain(domain, settings));
  });

  it.each([
    [{ planners: contendersOf(['whittle']) }, 'at most 10 states|one action'],
    [{ planners: contendersOf(['random', 'random']) }, 'named twice'],
    [{ runs: 1 }, 'from 2 to 200 runs'],
    [{ budgets: [0] }, 'whole number'],
    [{ people: 1 }, 'people'],
  ])('refuses %j', async (settings, cause) => {
    await expect(whatIfOnDomain(domainNamed('sis'), settings)).rejects.toThrow(new RegExp(cause));
  });
});

describe('what if, on a fitted model', () => {
  const program = madeUpProgram({ people: 1500, weeks: 10, callShare: 0.2, features: false });
  let trained;
  beforeAll(async () => {
    trained = await train(program.cohort, { budget: 150, method: 'hierarchical' });
  });

  it('foretells, from a sample, what the true program then gains', async () => {
    const [periods, planners] = [4, contendersOf(['whittle'])];
    const found = await whatIf(program.cohort, trained, { budgets: [150], periods, planners });
    const lived = async (budget: number) => {
      const policy = (cohort, period) => plan(cohort, trained, { budget, period });
      return mean((await simulate(program, policy, { periods, seed: 1 })).engagement);
    };
    const truth = 1500 * ((await lived(150)) - (await lived(0)));
    const { gain } = found.curves[0].points[0];
    expect([found.people, found.sample, found.warnings]).toEqual([1500, 1000, []]);
    expect([holds(gain, truth), gain.low > truth / 2]).toEqual([true, true]);
  });

  it('refuses a model that has learned nothing', async () => {
    const { cohort } = madeUpProgram({ people: 50, callShare: 0 });
    const blank = await train(cohort, { budget: 5 });
    expect(() => whatIf(cohort, blank, { budget: 5 })).toThrow('nothing to simulate');
  });
});
