import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { eligibility, Standing } from '../../src/engine/selection/eligibility.js';
import { reasonText, recentEngagement } from '../../src/engine/selection/reason.js';
import { select } from '../../src/engine/selection/selector.js';
import { cohortOf } from './cohorts.js';

const standings = (cohort, period, rules) =>
  [...eligibility(cohort, period, rules)].map((code) => Object.keys(Standing)[code]);

describe('eligibility', () => {
  it('bars only those who are not active or have finished, unless asked', () => {
    const people = {
      status: ['active', 'opted_out', 'unknown', 'active', 'active'],
      ends: Float64Array.of(NaN, NaN, NaN, 1, 2),
    };
    const cohort = cohortOf({ a: '', b: '0 0', c: '0 0', d: '0 0', e: '0! 0!' }, people);
    expect(standings(cohort, 2, {})).toEqual([
      'outranked',
      'notActive',
      'notActive',
      'completed',
      'outranked',
    ]);
  });

  it('keeps someone who was reached off as many lists as the cool-down', () => {
    // A call in row 1 was made from the list for period 2.
    const cohort = cohortOf({ reached: '0 0!', unanswered: '0 0?' });
    const byPeriod = [3, 4, 5].map((period) => standings(cohort, period, { cooldown: 2 }));
    expect(byPeriod).toEqual([
      ['coolingDown', 'outranked'],
      ['coolingDown', 'outranked'],
      ['outranked', 'outranked'],
    ]);
  });

  it('rests someone after three listings in a row without an answer', () => {
    const cohort = cohortOf({ a: '0? 0 0? 0?', b: '0? 0! 0? 0?' });
    const rules = { rest: { after: 3, lasts: 2 } };
    expect(standings(cohort, 6, rules)).toEqual(['resting', 'outranked']);
    expect(standings(cohort, 7, rules)).toEqual(['outranked', 'outranked']);
  });

  it('counts warm-up, length and sightings from enrolment, or else from the history', () => {
    const cohort = cohortOf(
      { a: '0', b: '. . . . 1', c: '', d: '' },
      { enrolled: Float64Array.of(0, NaN, 3, NaN) },
    );
    expect(standings(cohort, 5, { warmUp: 2 })).toEqual([
      'outranked',
      'warmingUp',
      'outranked',
      'warmingUp',
    ]);
    expect(standings(cohort, 5, { seenWithin: 2 })).toEqual([
      'notSeenLately',
      'outranked',
      'outranked',
      'notSeenLately',
    ]);
    expect(standings(cohort, 5, { programLength: 5 })).toEqual([
      'completed',
      'outranked',
      'outranked',
      'outranked',
    ]);
  });
});

describe('the selector', () => {
  const values = Float64Array.from({ length: 20 }, (_, person) => 20 - person);
  const standing = new Uint8Array(20).with(1, Standing.notActive).with(19, Standing.coolingDown);
  const draw = { values, standing, budget: 5, explore: 0, seed: 0, period: 0 };
  const quotas = {
    group: Int32Array.from(values.keys(), (person) => (person % 3) - 1),
    budgets: [2, 4],
  };

  it('lists the best eligible people in order', () => {
    expect(select(draw).listed).toEqual([0, 2, 3, 4, 5]);
  });

  it('lists everyone for certain when the budget allows', () => {
    const { listed, propensity, unspent } = select({ ...draw, budget: 30, explore: 0.5 });
    expect([listed.length, sum(propensity), unspent]).toEqual([18, 18, 12]);
  });

  it('keeps promises out of the budget, but never to someone who must not be called', () => {
    const { listed, propensity } = select({ ...draw, budget: 3, promised: [19, 1] });
    expect([listed, propensity[19], propensity[1]]).toEqual([[19, 0, 2], 1, 0]);
    expect(select({ ...draw, budget: 1, promised: [7, 8] })).toMatchObject({
      listed: [7, 8],
      overspent: 1,
    });
  });

  it('gives the propensities that the rule states', () => {
    const { propensity } = select({ ...draw, explore: 0.3 });
    expect([propensity[0], propensity[1], propensity[10]]).toEqual([1 - 1.5 / 5, 0, 1.5 / 13]);
  });

  it.each([
    ['a fraction of a swap', { explore: 0.3 }],
    ['few people outside the top', { explore: 0.5, budget: 16 }],
    ['quotas and a promise', { explore: 0.4, budget: quotas, promised: [17] }],
    ['a lottery', { explore: 0.3, lottery: true }],
  ])('lists each person as often as their propensity says, with %s', (_, settings) => {
    const draws = 4000;
    const random = new Random('lots');
    const counts = new Array(20).fill(0);
    const { propensity, listed: first } = select({ ...draw, ...settings });
    for (let period = 0; period < draws; period++) {
      const lots = 'lottery' in settings ? values.map(() => random.uniform()) : values;
      const { listed } = select({ ...draw, ...settings, values: lots, period });
      expect(new Set(listed).size).toBe(first.length);
      for (const person of listed) counts[person]++;
    }
    propensity.forEach((chance, person) => {
      const error = Math.sqrt((chance * (1 - chance)) / draws);
      expect(Math.abs(counts[person] / draws - chance)).toBeLessThanOrEqual(4 * error);
    });
  });

  it('does not give away who was swapped in by their place', () => {
    const places = Array.from({ length: 50 }, (_, seed) => {
      const { listed, standing: after } = select({ ...draw, explore: 0.2, seed });
      return listed.findIndex((person) => after[person] === Standing.explored);
    });
    expect(new Set(places)).toEqual(new Set([0, 1, 2, 3, 4]));
  });
});

describe('a reason', () => {
  it.each([
    ['2 0 0', 'Missed the last 2 weeks.'],
    ['0 _ 0', 'Missed the last week.'],
    ['2 2 2', 'Listened for the last 3 weeks.'],
    ['2 1 1', 'Listened in part for the last 2 weeks.'],
    ['2 _ _', 'No record for the last 2 weeks.'],
    ['', 'No listening record yet.'],
  ])('describes the history "%s"', (line, opening) => {
    const recent = recentEngagement(cohortOf({ a: line }, {}, { stateCount: 3 }), 0, 3);
    const text = reasonText(
      { recent, ground: { kind: 'listening', without: 0.21, with: 0.44 } },
      'week',
    );
    expect(text).toBe(`${opening} A call should raise the chance of listening from 21% to 44%.`);
  });
});
