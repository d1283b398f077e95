import { describe, expect, it } from 'vitest';
import { rowOffset } from '../../src/engine/bandit/arms.js';
import { asMultiArms } from '../../src/engine/bandit/multi-arms.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { selectActions } from '../../src/engine/selection/action-selector.js';
import { Standing } from '../../src/engine/selection/eligibility.js';
import { planRota } from '../../src/engine/selection/rota/rota.js';
import { select } from '../../src/engine/selection/selector.js';
import { chancesIn, selectFairly } from '../../src/engine/selection/shares/select-fairly.js';
import { cohortOfWorld, knownModel } from '../../src/engine/simulation/known-model.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan, planInTasks } from '../../src/engine/workflows/plan.js';
import { runScoreTask } from '../../src/engine/workflows/score-task.js';
import { train } from '../../src/engine/workflows/train.js';
import { cohortOf } from './cohorts.js';

const PEOPLE = 24;
const NAMES = ['North', 'South', 'East'];
const people = Array.from({ length: PEOPLE }, (_, person) => person);
const group = Int32Array.from(people, (person) => person % 3);
const idOf = (person: number) => `P${10 + person}`;

const sharesOf = (limits: object[] = [], more: object = {}) => ({
  groups: NAMES.map((name, g) => ({ name, floor: 0, cap: Infinity, ...limits[g] })),
  group,
  split: 'most-good' as const,
  ...more,
});
const callsBy = (listed: readonly number[]) =>
  NAMES.map((_, g) => listed.filter((person) => group[person] === g).length);

/** Six periods, in which person i was last called in the (i mod 6)th, or not at all. */
const cohort = cohortOf(
  Object.fromEntries(
    people.map((i) => [
      idOf(i),
      [0, 1, 2, 3, 4, 5].map((t) => (t === i % 5 && i > 2 ? '1!' : '0')).join(' '),
    ]),
  ),
);

function drawOf(random: Random, changes: object = {}) {
  const column = (low: number, high: number) =>
    Float64Array.from(people, () => random.between(low, high));
  return {
    ...{ cohort, period: 6, costs: [0, 1], budget: 8, explore: 0, seed: 0 },
    values: column(0, 1),
    standing: new Uint8Array(PEOPLE),
    outlook: { without: column(0.3, 0.6), gains: [column(0.05, 0.4)] },
    ...changes,
  };
}

/** Every way to divide the budget within the limits, as each group's best people. */
function divisionsOf({ values, budget }, { groups }): number[][][] {
  const ranked = people.toSorted((a, b) => values[b] - values[a]);
  const best = (g: number, count: number) =>
    ranked.filter((one) => group[one] === g).slice(0, count);
  const counts = Array.from({ length: 9 }, (_, count) => count);
  return counts
    .flatMap((a) => counts.map((b) => [a, b, budget - a - b]))
    .filter((calls) =>
      calls.every((count, g) => count >= groups[g].floor && count <= groups[g].cap),
    )
    .map((calls) => calls.map((count, g) => best(g, count)));
}

describe('against every division within the floors and caps', () => {
  const cases = Array.from({ length: 40 }, (_, seed) => {
    const random = new Random('limits', seed);
    const limits = NAMES.map(() => ({ floor: random.integer(3), cap: 3 + random.integer(6) }));
    return { limits, draw: drawOf(random) };
  });

  it('"most good" has the greatest total value', () => {
    for (const { limits, draw } of cases) {
      const shares = sharesOf(limits);
      const worth = (listed) => sum(listed.map((person) => draw.values[person]));
      const best = Math.max(...divisionsOf(draw, shares).map((parts) => worth(parts.flat())));
      expect(worth(selectFairly({ ...draw, shares }, select).listed)).toBeCloseTo(best, 12);
    }
  });

  it('"worst off first" is the lexicographic max-min of expected engagement', () => {
    for (const { limits, draw } of cases) {
      const shares = sharesOf(limits, { split: 'worst-off-first' });
      const { without, gains } = draw.outlook;
      const levels = (listed) =>
        NAMES.map((_, g) =>
          sum(
            people.map((i) => +(group[i] === g) * (without[i] + +listed.includes(i) * gains[0][i])),
          ),
        ).sort((a, b) => a - b);
      const [best] = divisionsOf(draw, shares)
        .map((parts) => levels(parts.flat()))
        .sort((a, b) => b[0] - a[0] || b[1] - a[1] || b[2] - a[2]);
      expect(levels(selectFairly({ ...draw, shares }, select).listed)).toEqual(best);
    }
  });
});

it('spends nothing on a worst-off group that calls do not help', () => {
  const without = Float64Array.from(group, (g) => 0.1 + 0.2 * g);
  const outlook = { without, gains: [Float64Array.from(group, (g) => (g === 0 ? -0.01 : 0.1))] };
  const shares = sharesOf([], { split: 'worst-off-first' });
  const { listed } = selectFairly(drawOf(new Random('futile'), { outlook, shares }), select);
  expect(callsBy(listed)).toEqual([0, 8, 0]);
});

it('makes the plain list where no rule binds', () => {
  const draw = drawOf(new Random('plain'), { explore: 0.3, promised: [4] });
  const shares = sharesOf([], { longestWait: 50 });
  expect(selectFairly({ ...draw, shares }, select)).toMatchObject(select(draw));
});

describe('propensities match simulated frequencies', async () => {
  const DRAWS = 500;
  const limits = [{ floor: 3 }, { cap: 2 }];
  const site = Int32Array.from(people, (person) => (person % 4) - 1);
  const rota = { site, turns: await planRota([3, 3, 6], [[0, 2], [1], [2]], 1) };
  const everything = sharesOf(limits, { split: 'worst-off-first', longestWait: 6, rota });
  const RULES = {
    'floors and caps': sharesOf(limits),
    'a longest wait': sharesOf([], { longestWait: 6 }),
    'the worst off first': sharesOf([], { split: 'worst-off-first' }),
    'a rota': sharesOf([], { rota }),
    'all of them': everything,
  };

  /** `drawFor` gives each seed's selection. */
  function expectAgreement(drawFor): void {
    const stated = chancesIn(drawFor(0));
    const counts = stated.map(() => new Float64Array(PEOPLE));
    let drift = 0;
    for (let seed = 0; seed < DRAWS; seed++) {
      const selection = drawFor(seed);
      for (const person of selection.listed) counts[selection.actions[person] - 1][person]++;
      chancesIn(selection).forEach((chances, k) => {
        chances.forEach((chance, i) => (drift = Math.max(drift, Math.abs(chance - stated[k][i]))));
      });
    }
    expect(drift).toBeLessThan(1e-12);
    expect(stated[0].some((chance) => chance > 0 && chance < 1)).toBe(true);
    stated.forEach((chances, k) => {
      chances.forEach((chance, i) => {
        const error = Math.sqrt((chance * (1 - chance)) / DRAWS);
        expect(Math.abs(counts[k][i] / DRAWS - chance)).toBeLessThanOrEqual(4 * error);
      });
    });
  }

  it.each(Object.keys(RULES))('under %s', (name) => {
    const draw = drawOf(new Random(name), { shares: RULES[name], explore: 0.3, promised: [7] });
    expectAgreement((seed) => selectFairly({ ...draw, seed }, select));
  });

  it('in a lottery, whose values are drawn anew each time', () => {
    const { outlook } = drawOf(new Random('lottery'));
    const fixed = { outlook, shares: everything, lottery: true };
    expectAgreement((seed) => selectFairly(drawOf(new Random(seed), { ...fixed, seed }), select));
  });

  it('for each of several actions, within the budget and the caps', () => {
    const random = new Random('actions');
    const costs = [0, 1, 2];
    const byAction = new Float64Array(3 * PEOPLE).map((_, slot) => (slot % 3) * random.uniform());
    const draw = drawOf(random, { shares: everything, costs, explore: 0.3, budget: 12 });
    let most = [0, 0];
    expectAgreement((seed) => {
      const selection = selectFairly({ ...draw, seed }, (one) =>
        selectActions({ ...one, byAction, costs }),
      );
      const spent = people.map((person) => costs[selection.actions[person]]);
      most = [sum(spent), sum(spent.filter((_, i) => group[i] === 1))].map((x, i) =>
        Math.max(x, most[i]),
      );
      return selection;
    });
    expect(most).toEqual([12, 2]);
  });
});

describe('the longest wait', () => {
  /** The longest that anyone waits in 20 periods, when all enrol at once and some always rank first. */
  function longestSeen(budget: number, shares): number {
    const lines = people.map((person) => [person < 6 ? '0' : '1']);
    const last = people.map(() => 0);
    let longest = 0;
    for (let period = 1; period <= 20; period++) {
      const known = cohortOf(Object.fromEntries(lines.map((line, i) => [idOf(i), line.join(' ')])));
      const settings = {
        budget,
        shares,
        period,
        planner: 'least-engaged',
        explore: 0.2,
        cooldown: 1,
      };
      const { listed } = plan(known, undefined, settings);
      expect(listed).toHaveLength(budget);
      for (const person of people) {
        longest = Math.max(longest, period - last[person]);
        const state = lines[person].at(-1);
        if (listed.includes(person))
          [last[person], lines[person][period - 1]] = [period, `${state}!`];
        lines[person].push(state);
      }
    }
    return longest;
  }

  it.each([
    ['with no call to spare', 4, []],
    ['with calls to spare', 6, []],
    ['under a cap', 6, [{ cap: 2 }]],
    ['beside a floor that takes most of the budget', 7, [{ floor: 4 }]],
  ])('is kept %s', (_, budget, limits) => {
    expect(longestSeen(budget, sharesOf(limits))).toBeGreaterThan(6);
    expect(longestSeen(budget, sharesOf(limits, { longestWait: 6 }))).toBeLessThanOrEqual(6);
  });

  it('takes those who have waited longest if it cannot be kept, and names the rest', () => {
    const shares = sharesOf([], { longestWait: 5 });
    const made = plan(cohort, undefined, { budget: 3, shares, planner: 'least-engaged' });
    expect(made.listed.toSorted()).toEqual([0, 1, 2]);
    expect(made.entries[0]).toMatchObject({ propensity: 1, reason: { ground: { kind: 'turn' } } });
    expect(people.filter((i) => made.standing[i] === Standing.overdue)).toEqual([5, 10, 15, 20]);
    expect(made.warnings.join()).toContain(
      'not kept for 4 of the people: North (1), South (1), East (2)',
    );
  });
});

it.each([
  [[{ floor: 8 }, { floor: 4 }], [], [4, 2, 0], 'floors need 12 calls, which a budget of 6 cannot'],
  [[{ cap: 1 }, { cap: 1 }, { cap: 2 }], [], [1, 1, 2], 'North, South, East leave 2 of the calls'],
  [[{ cap: 1 }, { cap: 0 }], [0, 3], [2, 0, 4], 'exceed the cap of North (2 against 1)'],
  [[{ floor: 6 }, { cap: 5 }], [], [6, 0, 0], 'Nobody had a chance of a call in South, East'],
])('names a conflict and still makes the list: %$', (limits, promised, calls, words) => {
  const made = plan(cohort, undefined, { budget: 6, shares: sharesOf(limits), promised });
  expect(callsBy(made.listed)).toEqual(calls);
  expect(made.warnings.join()).toContain(words);
});

it("says what fairness costs, as sums over a known model's dynamics have it", () => {
  const { truth, states } = madeUpProgram({ people: PEOPLE, weeks: 2 });
  const world = { truth: asMultiArms(truth), states };
  const trained = { model: knownModel(world), report: {} };
  const shares = sharesOf([{ floor: 5 }]);
  const [plain, fair] = [undefined, shares].map((rules) =>
    plan(cohortOfWorld(world), trained, { budget: 6, explore: 0.2, shares: rules }),
  );
  const listening = (person: number, action: number) =>
    truth.transitions[rowOffset(2, person, action, states[person]) + 1];
  const expected = (chances: ArrayLike<number>) =>
    expect.closeTo(
      sum(people.map((i) => chances[i] * listening(i, 1) + (1 - chances[i]) * listening(i, 0))),
      9,
    );
  expect(fair.shares.total.engaged).toEqual({
    noCalls: expected(people.map(() => 0)),
    plain: expected(plain.propensity),
    fair: expected(fair.propensity),
  });
  expect(fair.shares.groups.map(({ plainCalls }) => plainCalls)).toEqual(callsBy(plain.listed));
  expect(callsBy(plain.listed)[0]).toBeLessThan(5);
});

it.each([2, 3])(
  'prices fairness while scoring as a pass of its own does: %i states',
  async (stateCount) => {
    const design = { people: 240, stateCount, callShare: 0.3, gaps: 0.2, newcomers: 0.1 };
    const { cohort } = madeUpProgram(design);
    const trained = await train(cohort, { budget: 20, method: 'hierarchical' });
    const shares = {
      ...sharesOf([{ floor: 9 }]),
      group: Int32Array.from(cohort.ids, (_, i) => i % 3),
    };
    const settings = { budget: 20, shares };
    const scored = plan(cohort, trained, settings);
    const apart = plan(cohort, trained, { ...settings, planner: 'least-engaged' });
    const inTasks = await planInTasks(cohort, trained, settings, async (task) =>
      runScoreTask(task()),
    );
    const noCalls = (made) => made.shares.groups.map(({ engaged }) => engaged.noCalls);
    expect(noCalls(scored)).toEqual(noCalls(apart));
    expect(scored.values).toEqual(plan(cohort, trained, { budget: 20 }).values);
    expect(inTasks.shares).toEqual(scored.shares);
  },
);
