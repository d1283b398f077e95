import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attentionOf } from '../../src/engine/evaluation/audit/equity.js';
import { categoryOf, groupingOf } from '../../src/engine/evaluation/groups.js';
import { shareInterval } from '../../src/engine/numeric/intervals.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { byPerson, category, holds, program, written } from './programs.js';

describe('groups', () => {
  it('never has one under 10, nor names one, and leaves nobody out', () => {
    const sizes = fc
      .array(fc.integer({ min: 1, max: 25 }), { maxLength: 60 })
      .filter((all) => all.length >= 10);
    const property = fc.property(sizes, (sizes) => {
      const texts = sizes.flatMap((size, k) => new Array(size).fill(`[${k}]`));
      const { names, codes } = groupingOf(categoryOf('x', texts));
      const counts = names.map((_, k) => codes.filter((code) => code === k).length);
      expect(Math.min(...counts)).toBeGreaterThanOrEqual(10);
      expect(counts.reduce((a, b) => a + b)).toBe(texts.length);
      sizes.forEach((size, k) => expect(size < 10 && names.join().includes(`[${k}]`)).toBe(false));
    });
    fc.assert(property, { seed: 1 });
  });

  it('cuts numbers into quarters, and orders bands by their amounts', () => {
    const named = (valueOf) =>
      groupingOf({ kind: 'number', name: 'x', values: Float64Array.from(byPerson(100, valueOf)) })
        .names;
    expect(named((p) => p)).toEqual([
      'under 25',
      '25 to under 50',
      '50 to under 75',
      '75 and over',
    ]);
    expect(named((p) => (p < 20 ? NaN : p % 2))).toEqual(['0', '1', '(not recorded)']);
    const bands = ['<20', '20-99', '100+', 'none', ''];
    expect(groupingOf(category('x', 100, (p) => bands[p % 5])).names).toEqual([
      ...bands.slice(0, 4),
      '(not recorded)',
    ]);
  });
});

describe('equity', () => {
  it("measures each person's longest wait while they were in the program", () => {
    const people = {
      status: ['active', 'active', 'active', 'opted_out', 'active'],
      enrolled: Float64Array.of(0, 0, 4, 0, 0),
      ends: Float64Array.of(NaN, NaN, NaN, NaN, 3),
    };
    const cohort = written(['1111111', '1c111c111', '....111', '111....', 'c1111...'], people);
    const { calls, waits } = attentionOf(cohort, { start: 0, end: 6 });
    expect([[...calls], [...waits]]).toEqual([
      [0, 2, 0, 0, 1],
      [6, 2, 2, 2, 2],
    ]);
  });

  it('shows a group that is passed over, by a feature that no model sees', async () => {
    const caste = category('caste', 600, (p) =>
      p < 4 ? 'rare' : p < 200 ? 'passed over' : p < 570 ? 'most' : 'few',
    );
    const cohort = program({ call: ({ person }) => (person < 200 ? 0.1 : 0.4) });
    const found = await audit(cohort, { auditFeatures: [caste] });
    const [{ auditOnly, suppressed, groups }] = found.equity;
    expect([auditOnly, suppressed]).toEqual([true, 1]);
    expect(groups.map(({ group, people }) => [group, people])).toEqual([
      ['most', 370],
      ['passed over', 196],
      ['few + (smaller groups)', 34],
    ]);
    expect(JSON.stringify(found)).not.toContain('rare');
    expect(holds(groups[1].shareOfCalls, 19.6 / 180)).toBe(true);
    expect(groups[1].shareOfCalls.high).toBeLessThan(groups[1].shareOfPeople.low);
    expect(groups[1].meanLongestWait.low).toBeGreaterThan(groups[0].meanLongestWait.high);
    expect(groups.reduce((sum, { calls }) => sum + calls, 0)).toBe(found.operations.total.listed);
    expect(found.listedEffect).toEqual((await audit(cohort)).listedEffect);
  });

  it("gives Wilson's interval", () => {
    // Both ends solve (share − p)² = z² p (1 − p) / n.
    const { low, high } = shareInterval(0.1, 30);
    for (const p of [low, high])
      expect((0.1 - p) ** 2).toBeCloseTo((1.959964 ** 2 * p * (1 - p)) / 30, 12);
    expect(low).toBeLessThan(high);
  });
});

describe('operations', () => {
  it('flags the periods that were barely worked, and counts each person once', async () => {
    const call = ({ person, period }) => +(person < [40, 40, 5, 0, 40][period]);
    const cohort = {
      ...program({ people: 100, periods: 6, call }),
      ends: Float64Array.from(byPerson(100, (p) => (p < 93 ? 9 : 2))),
    };
    cohort.history.reached.fill(0, 0, 60);
    const site = byPerson(100, (p) => (p < 3 ? 'Hamlet' : ['North', 'South', 'West'][p % 3]));
    const { operations } = await audit(cohort, { site });
    expect(
      operations.byPeriod.map(({ period, listed, barelyWorked }) => [period, listed, barelyWorked]),
    ).toEqual([
      ['1', 40, false],
      ['2', 40, false],
      ['3', 5, true],
      ['4', 0, true],
      ['5', 40, false],
    ]);
    expect(operations.total).toMatchObject({
      listed: 125,
      attempted: 125,
      reached: 90,
      presumed: 90,
      reachRate: 0.72,
    });
    expect(operations.people).toEqual({ enrolled: 100, listed: 40, reached: 30, completed: 7 });
    expect(operations.bySite.reduce((sum, { listed }) => sum + listed, 0)).toBe(125);
    expect(JSON.stringify(operations)).not.toContain('Hamlet');
  });
});
