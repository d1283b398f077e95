import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assign, newLottery } from '../../src/engine/evaluation/trials/assignment.js';
import { dropsOf } from '../../src/engine/evaluation/trials/drops.js';
import { powerOf } from '../../src/engine/evaluation/trials/power.js';
import { Random } from '../../src/engine/numeric/random.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { scopeOf } from '../../src/engine/workflows/audit/scope.js';
import { trialOf } from '../../src/engine/workflows/audit/trial.js';
import { byPerson, category, holds, program, written } from './programs.js';

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);
const dot = (a: number[], b: number[]) => total(a.map((value, k) => value * b[k]));
const analysed = (cohort, trialArm, settings = {}) =>
  trialOf(scopeOf(cohort, { trialArm, ...settings }), 'control', undefined);
const twoArms = (count: number) => byPerson(count, (person) => ['control', 'called'][person % 2]);

/** By Gram-Schmidt: the arm's term, and its HC1 error, once all else is partialled out. */
function partialledOut(columns: number[][], arm: number[], outcome: number[]) {
  const basis: number[][] = [];
  const rest = (column: number[]) =>
    basis.reduce((left, unit) => {
      const along = dot(left, unit);
      return left.map((value, i) => value - along * unit[i]);
    }, column);
  for (const column of columns) {
    const left = rest(column);
    const length = Math.sqrt(dot(left, left));
    basis.push(left.map((value) => value / length));
  }
  const [x, y] = [rest(arm), rest(outcome)];
  const coefficient = dot(x, y) / dot(x, x);
  const squares = total(x.map((value, i) => (value * (y[i] - coefficient * value)) ** 2));
  const scale = arm.length / (arm.length - columns.length - 1);
  return { coefficient, standardError: Math.sqrt(scale * squares) / dot(x, x) };
}

describe("a trial's analysis", () => {
  it('matches a regression worked out another way, with blanks and repeated columns', () => {
    const random = new Random('ages');
    const ages = Float64Array.from(
      byPerson(200, (p) => (p % 11 === 0 ? NaN : 1e6 + random.integer(30))),
    );
    const place = category('place', 200, (p) => ['a', 'b', ''][p % 3]);
    const features = [
      { kind: 'number', name: 'age', values: ages },
      place,
      { ...place, name: 'twin' },
    ];
    const cohort = program({
      people: 200,
      periods: 6,
      features,
      call: ({ person }) => 0.5 * (person % 2),
    });
    const [found] = analysed(cohort, twoArms(200), { start: 1 }).trial;

    const states = (p) => [...cohort.history.state.subarray(6 * p + 1, 6 * p + 6)];
    const gain = byPerson(200, (p) => total(states(p).map((state) => state - states(p)[0])));
    const columns = [
      () => 1,
      (p) => ages[p] - 1e6 || 0,
      (p) => +Number.isNaN(ages[p]),
      (p) => +(p % 3 === 0),
      (p) => +(p % 3 === 1),
      (p) => states(p)[0],
    ];
    const expected = partialledOut(
      columns.map((column) => byPerson(200, column)),
      byPerson(200, (p) => p % 2),
      gain,
    );
    expect(found.coefficient).toBeCloseTo(expected.coefficient, 9);
    expect(found.standardError).toBeCloseTo(expected.standardError, 9);
    expect(found.terms).toBe(7);
    expect(found.dropsPrevented).toBeCloseTo(
      total(gain.map((value, p) => (p % 2 ? value : -value))),
      9,
    );
    expect(total(found.periods.map(({ prevented }) => prevented.estimate))).toBeCloseTo(
      found.dropsPrevented,
      9,
    );
    expect(found.periods.at(-1).cumulative.estimate).toBeCloseTo(found.dropsPrevented, 9);
  });

  it('pools rare values where categories have too many, and keeps the common ones', () => {
    const random = new Random('villages');
    const place = category('place', 900, (p) => (p < 600 ? 'ab'[+(p < 300)] : `hamlet ${p}`));
    const villages = byPerson(8, (k) => category(`v${k}`, 900, () => `${random.integer(500)}`));
    const trialWith = (features) =>
      analysed(
        program({ people: 900, periods: 4, features, call: ({ person }) => 0.5 * (person % 2) }),
        twoArms(900),
      ).trial[0];
    const found = trialWith([place, ...villages]);
    const byHand = trialWith([category('place', 900, (p) => 'abc'[Math.floor(p / 300)])]);
    expect(found.terms).toBe(byHand.terms);
    expect(found.coefficient).toBeCloseTo(byHand.coefficient, 9);
    expect(found.standardError).toBeCloseTo(byHand.standardError, 9);
  });

  it('has a rule for gaps, latecomers and those who finish', () => {
    const ends = Float64Array.of(NaN, NaN, NaN, NaN, 2, NaN);
    const drops = dropsOf(
      written(['11010', '110..', '1.001', '.c.100', '11000', '.....'], { ends }),
      { start: 1, end: 4 },
    );
    expect([...drops.total]).toEqual([2, 3, 2, 2, 1, 0]);
    expect([...drops.followed]).toEqual([3, 3, 3, 2, 1, 0]);
    expect([...drops.filled]).toEqual([0, 2, 0, 0, 0, 0]);
    expect([...drops.moved]).toEqual([0, 0, 1, 1, 0, 0]);
    expect([...drops.calledFirst]).toEqual([0, 0, 0, 1, 0, 0]);
  });

  it('leads the verdict, and counts the people with gaps', async () => {
    const cohort = program({
      logged: false,
      call: ({ person }) => 0.5 * (person % 2),
      lost: () => 0.05,
    });
    const { verdict, trial, trialDesign, warnings, overlap } = await audit(cohort, {
      trialArm: twoArms(600),
      control: 'control',
    });
    expect(verdict).toMatchObject({ finding: 'helped', basis: 'trial' });
    const truth = total(byPerson(8, (k) => (0.1 * (1 - 0.4 ** (k + 1))) / 0.6));
    expect([holds(trial[0], truth), holds(trial[0].completeCases, truth)]).toEqual([true, true]);
    const withGaps = byPerson(
      600,
      (p) => +cohort.history.state.subarray(9 * p, 9 * p + 9).includes(-1),
    );
    expect(total(trialDesign.arms.map((arm) => arm.withGaps))).toBe(total(withGaps));
    expect(warnings.join()).toContain(`(${total(withGaps)})`);
    expect(overlap.people).toBe(300);
  });

  it('gives no verdict on arms that were not drawn at random', async () => {
    const features = [category('place', 600, (p) => 'ab'[+(p % 10 < (p % 2 ? 8 : 3))])];
    const { verdict, warnings } = await audit(program({ features, call: () => 0 }), {
      trialArm: twoArms(600),
      control: 'control',
    });
    expect(verdict.finding).toBe('unknown');
    expect(verdict.details.join()).toMatch(/differed in "place" by more than chance explains/);
    expect(warnings.join()).toMatch(/No arm is compared/);
  });

  it.each([
    [program(), undefined, /nobody has a trial arm/],
    [program(), byPerson(600, (p) => 'ab'[p % 2]), /no trial arm "control".*"a", "b"/],
    [program(), byPerson(600, () => 'control'), /only trial arm/],
    [program({ people: 30 }), twoArms(30), /too few people: 15/],
    [
      program({ lost: ({ person }) => person % 2 }),
      twoArms(600),
      /"called" is empty of results: none of its 300 people/,
    ],
    [
      program({ features: [category('site', 600, (p) => 'ab'[p % 2])] }),
      twoArms(600),
      /no overlap/,
    ],
    [program({ engaged: ({ state }) => state }), twoArms(600), /does not vary/],
  ])('names what is wrong with trial %#', (cohort, arms, cause) => {
    expect(() => analysed(cohort, arms)).toThrow(cause);
  });
});

describe('assignment', () => {
  const features = [category('place', 120, (p) => 'abc'[p % 3])];
  const cohort = program({ people: 120, periods: 1, features });
  const everyone = Int32Array.from(cohort.ids.keys());
  const lotteryOf = (seed, shares) => newLottery(cohort, { seed, shares, stratifyBy: ['place'] });

  it('keeps every stratum level, however people arrive', () => {
    const shares = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 2, maxLength: 4 });
    const property = fc.property(
      fc.nat(),
      shares,
      fc.integer({ min: 1, max: 120 }),
      (seed, shares, batch) => {
        let lottery = lotteryOf(seed, shares);
        const arms: number[] = [];
        for (let first = 0; first < 120; first += batch) {
          const drawn = assign(
            JSON.parse(JSON.stringify(lottery)),
            cohort,
            everyone.subarray(first, first + batch),
            first,
          );
          lottery = drawn.lottery;
          arms.push(...drawn.arms);
        }
        for (let stratum = 0; stratum < 6; stratum++) {
          const theirs = arms.filter((_, p) => 2 * (p % 3) + cohort.history.state[p] === stratum);
          const blocks = theirs.length / total(shares);
          shares.forEach((share, arm) => {
            const count = theirs.filter((own) => own === arm).length;
            expect(count).toBeGreaterThanOrEqual(share * Math.floor(blocks));
            expect(count).toBeLessThanOrEqual(share * Math.ceil(blocks));
          });
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("gives each person the arms' shares, and does not alternate between neighbours", () => {
    const draws = byPerson(
      400,
      (seed) => assign(lotteryOf(seed, [3, 1]), cohort, everyone, 0).arms,
    );
    const rate = (passes) => draws.filter(passes).length / 400;
    for (const person of everyone)
      expect(Math.abs(rate((arms) => arms[person] === 1) - 0.25)).toBeLessThan(0.09);
    const together = byPerson(117, (p) => rate((arms) => arms[p] === 1 && arms[p + 3] === 1));
    // Half of these pairs share a stratum of about 20, of whom 5 are in the second arm.
    expect(total(together) / 117).toBeCloseTo((1 / 16 + (5 * 4) / (20 * 19)) / 2, 2);
  });
});

describe('power', () => {
  const arms = [
    { name: 'control', people: 100, budget: 0 },
    { name: 'called', people: 100, budget: 30 },
  ];
  const design = { people: 200, periods: 5, engaged: ({ called }) => 0.4 + 0.3 * called };

  it('is the share of simulated trials that show the effect', () => {
    const past = program({ ...design, people: 3000, call: () => 0 });
    const {
      spread,
      arms: [planned],
    } = powerOf(past, { arms, control: 0, periods: 4, effectPer100Calls: 30 });
    expect(spread).toBeCloseTo(Math.sqrt(4 * 0.4 * 0.6), 1);
    const shown = byPerson(
      300,
      (seed) =>
        +analysed(
          program({ ...design, seed, call: ({ person }) => 0.3 * (person % 2) }),
          twoArms(200),
        ).trial.some((arm) => arm.shown),
    );
    expect(Math.abs(total(shown) / 300 - planned.power)).toBeLessThan(0.07);

    const again = powerOf(past, {
      arms,
      control: 0,
      periods: 4,
      effectPer100Calls: planned.detectablePer100Calls,
    });
    expect(again.arms[0].power).toBeCloseTo(0.8, 6);
    expect(planned.peopleNeeded).toBeGreaterThan(100);
  });

  it('needs some history', () => {
    expect(() => powerOf(program({ periods: 1 }), { arms, control: 0, periods: 4 })).toThrow(
      /more history/,
    );
  });
});
