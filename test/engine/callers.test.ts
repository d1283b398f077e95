import { expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { assignCallers, NOBODY } from '../../src/engine/selection/callers/assign.js';
import { cheapestDeal } from '../../src/engine/selection/callers/flow.js';
import { dynamicWindow, returnChances } from '../../src/engine/selection/callers/forecast.js';

const CALLERS = 4;
const everyone = [0, 1, 2, 3];
const loadsOf = (callers) => everyone.map((one) => [...callers].filter((c) => c === one).length);

function* everyAssignment(options: number[][]): Generator<number[]> {
  if (options.length === 0) return yield [];
  for (const rest of everyAssignment(options.slice(1))) {
    for (const caller of options[0]) yield [caller, ...rest];
  }
}

/** Three languages, each spoken by some of the callers, and seven people. */
function smallWorkload(random: Random) {
  const choices = [0, 1, 2].map(() => [...random.sample(CALLERS, 1 + random.integer(3))]);
  const people = Array.from({ length: 7 }, () => {
    const choice = random.integer(3);
    const known = choices[choice][random.integer(choices[choice].length)];
    return { choice, familiar: random.chance(0.7) ? known : undefined };
  });
  const all = [...everyAssignment(people.map(({ choice }) => choices[choice]))];
  return { callerCount: CALLERS, choices, people, all };
}

it('finds the cheapest of all assignments, for any price and convex costs', () => {
  const random = new Random('deals');
  for (let round = 0; round < 60; round++) {
    const { choices, people, all } = smallWorkload(random);
    const price = random.between(0.1, 3);
    const busy = everyone.map(() => random.between(0, 3));
    const costOf = (loads, handovers) =>
      price * handovers + sum(loads.map((load, one) => (busy[one] + load) ** 2 / 2));
    const pools = choices.map((callers, choice) => {
      const knowing = (one?) =>
        people.filter((p) => p.choice === choice && p.familiar === one).length;
      return { callers, familiar: callers.map(knowing), strangers: knowing() };
    });

    const deals = cheapestDeal(pools, CALLERS, price, (one, has) => busy[one] + has + 0.5);
    const loads = everyone.map(() => 0);
    pools.forEach(({ callers, familiar }, p) => {
      callers.forEach(
        (one, k) => (loads[one] += familiar[k] - deals[p].released[k] + deals[p].taken[k]),
      );
    });
    const costs = all.map((given) =>
      costOf(
        loadsOf(given),
        people.filter(({ familiar }, i) => (familiar ?? given[i]) !== given[i]).length,
      ),
    );
    const handovers = sum(deals.flatMap(({ released }) => released));
    expect(costOf(loads, handovers)).toBeCloseTo(Math.min(...costs), 9);
  }
});

it('matches languages, and keeps the heaviest load within the slack of the least there can be', () => {
  const random = new Random('loads');
  for (let round = 0; round < 60; round++) {
    const { all, ...workload } = smallWorkload(random);
    const least = Math.min(...all.map((given) => Math.max(...loadsOf(given))));
    for (const slack of [undefined, 0, 0.5]) {
      const continuity = slack === undefined ? undefined : { slack, spells: [] };
      const { callers } = assignCallers({ ...workload, continuity });
      expect(all.map(String)).toContain(String(callers));
      expect(Math.max(...loadsOf(callers))).toBeLessThanOrEqual(least * (1 + (slack ?? 0)));
    }
  }
});

it('hands over only as many as the slack forces, the last first, and moves nobody who is settled', () => {
  const people = [
    ...Array.from({ length: 13 }, () => ({ choice: 0, familiar: 0 })),
    ...Array.from({ length: 6 }, () => ({ choice: 0, familiar: 1 })),
    { choice: 0, familiar: 0, settled: 1 },
    { choice: 1 },
  ];
  const workload = { callerCount: 2, choices: [[0, 1], []], people };
  const dealt = (slack: number) => [
    ...assignCallers({ ...workload, continuity: { slack, spells: [] } }).callers,
  ];
  const keeping = (count: number) => people.map((_, i) => (i < count ? 0 : 1)).with(-1, NOBODY);
  expect([0, 0.1, 0.3].map(dealt)).toEqual([10, 11, 13].map(keeping));
});

it('gives a newcomer to the caller whose own people are not about to return', () => {
  // People have come back after exactly two periods, and ten of caller 0's were listed last period.
  const spells = [
    { caller: NOBODY, age: 4, gap: 2, count: 1000 },
    { caller: 0, age: 1, gap: null, count: 10 },
    { caller: 1, age: 5, gap: null, count: 10 },
    { caller: 0, age: 2, gap: null, count: 1 },
  ];
  const people = [{ choice: 0 }, { choice: 0, familiar: 0 }, { choice: 0, familiar: 1 }];
  const assigned = (more, window?: number) => {
    const continuity = { slack: 0, spells: [...spells, ...more], window };
    return assignCallers({ callerCount: 2, choices: [[0, 1]], people, continuity });
  };
  const sooner = [{ caller: NOBODY, age: 3, gap: 1, count: 300 }];
  expect(assigned(sooner).windows[0]).toBeGreaterThan(1);
  expect([...assigned(sooner).callers]).toEqual([1, 0, 1]);
  expect([...assigned(sooner, 1).callers]).toEqual([0, 0, 1]);
});

it('forecasts returns as often as they happen in a simulated program', () => {
  const random = new Random('returns');
  const [NOW, STEPS] = [16, 5];
  const hazard = (wait: number) => [0, 0, 0.1, 0.5, 0.3][wait] ?? 0.2;
  const spells = [];
  const seen = Array.from({ length: 7 }, () => new Array(STEPS).fill(0));
  const people = seen.map(() => 0);
  for (let person = 0; person < 20_000; person++) {
    const lists = [random.integer(4)];
    for (let period = lists[0] + 1; period < NOW + STEPS; period++) {
      if (random.chance(hazard(period - lists.at(-1)))) lists.push(period);
    }
    const known = lists.filter((period) => period <= NOW);
    known.forEach((period, i) => {
      const gap = i + 1 < known.length ? known[i + 1] - period : null;
      if (period < NOW) spells.push({ caller: 0, age: NOW - period, gap, count: 1 });
    });
    const age = NOW - known.at(-1);
    if (age >= seen.length) continue;
    people[age]++;
    for (const period of lists) if (period >= NOW) seen[age][period - NOW]++;
  }
  const chances = returnChances(spells, STEPS);
  seen.forEach((counts, age) => {
    counts.forEach((count, step) => {
      const error = Math.abs(count / people[age] - chances[age][step]);
      expect(error).toBeLessThan((4 * 0.5) / Math.sqrt(people[age]));
    });
  });
});

it('plans as far as twice the summed errors stay within the cost of switching', () => {
  const errors = [0, 1, 2, 3];
  expect([0, 1.9, 2, 6, 11.9, 100].map((most) => dynamicWindow(errors, most))).toEqual([
    1, 1, 2, 3, 3, 4,
  ]);
  expect(dynamicWindow([5], 1)).toBe(1);
});
