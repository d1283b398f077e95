import { describe, expect, it } from 'vitest';
import {
  batchCohort,
  buildCohort,
  observedSpan,
  subCohort,
} from '../../src/engine/cohort/cohort.js';
import { encode, fitEncoding } from '../../src/engine/cohort/encoding.js';
import { blankRows, ConflictingRowsError } from '../../src/engine/cohort/history.js';
import { pastAt } from '../../src/engine/cohort/past.js';
import { periodLabel, weekOfDay } from '../../src/engine/cohort/periods.js';
import { transitionsOf } from '../../src/engine/cohort/transitions.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { categoryFeature, cohortOf, numberFeature } from './cohorts.js';

function rowsOf(records) {
  const rows = blankRows(records.length);
  records.forEach(([person, period, state], row) => {
    [rows.person[row], rows.period[row], rows.state[row]] = [person, period, state];
  });
  return rows;
}

describe('a cohort', () => {
  it('gives a batch that equals a copy of the same people', () => {
    const { cohort } = madeUpProgram({ people: 30, gaps: 0.3, newcomers: 0.3 });
    const everyone = Int32Array.from(cohort.ids.keys());
    for (const batch of [
      everyone.subarray(0, 1),
      everyone.subarray(7, 19),
      everyone.subarray(19),
    ]) {
      expect(batchCohort(cohort, batch)).toEqual(subCohort(cohort, batch));
    }
  });

  it('spans the periods with a state, whatever blanks surround them', () => {
    const spanOf = (records) =>
      observedSpan(buildCohort({ ids: ['a', 'b', 'c', 'd'], features: [] }, rowsOf(records)));
    const blanks = [
      [0, 1, -1],
      [0, 9, -1],
      [2, 0, -1],
      [3, 8, -1],
    ];
    expect(spanOf(blanks)).toBeUndefined();
    expect(spanOf([...blanks, [0, 4, 0], [0, 6, 1], [3, 3, 1]])).toEqual({ first: 3, last: 6 });
  });

  it('is the same whatever the order of people and rows, and drops exact repeats', () => {
    const one = buildCohort(
      { ids: ['a', 'b'], features: [numberFeature('age', [20, 30])] },
      rowsOf([
        [0, 1, 0],
        [0, 2, 1],
        [1, 1, 1],
      ]),
    );
    const other = buildCohort(
      { ids: ['b', 'a'], features: [numberFeature('age', [30, 20])] },
      rowsOf([
        [1, 2, 1],
        [0, 1, 1],
        [1, 1, 0],
        [1, 2, 1],
      ]),
    );
    expect(other).toEqual(one);
  });

  it('refuses two different rows for one period, a repeated id, and too many states', () => {
    const people = { ids: ['a'], features: [] };
    expect(() =>
      buildCohort(
        people,
        rowsOf([
          [0, 1, 0],
          [0, 2, 0],
          [0, 1, 1],
        ]),
      ),
    ).toThrow(new ConflictingRowsError(0, 2));
    expect(() => buildCohort({ ids: ['a', 'a'], features: [] }, rowsOf([]))).toThrow(
      /"a" belongs to two/,
    );
    expect(() => buildCohort(people, rowsOf([[0, 1, 10]]))).toThrow(/states 0 to 9/);
    expect(buildCohort(people, rowsOf([[0, 1, 9]])).stateCount).toBe(10);
  });

  it('has no transition into or out of a gap', () => {
    const { period, from, action, to } = transitionsOf(
      cohortOf({ a: '0! 1 _ 1 . 0 0', b: '. . . . . . . 1' }),
    );
    expect([period, from, action, to].map((column) => [...column])).toEqual([
      [0, 5],
      [0, 0],
      [1, 0],
      [1, 0],
    ]);
  });

  it('can be cut down to some of its people', () => {
    const whole = cohortOf({ a: '0 1', b: '1 1 1', c: '0! _ 1' });
    expect(subCohort(whole, Int32Array.of(0, 2))).toEqual(cohortOf({ a: '0 1', c: '0! _ 1' }));
  });

  it('sums up the past without the moment itself', () => {
    const moments = { person: Int32Array.of(0, 0), period: Int32Array.of(0, 4) };
    const past = pastAt(cohortOf({ a: '1 0! _ 1 0! 0' }), moments);
    expect(
      [past.observed, past.lastReward, past.rewardBefore, past.sinceCall].map((column) => [
        ...column,
      ]),
    ).toEqual([
      [0, 3],
      [NaN, 1],
      [NaN, NaN],
      [Infinity, 3],
    ]);
    expect(past.meanReward[1]).toBeCloseTo(2 / 3);
  });

  it.each([
    [1, '2025-12-29'],
    [4, '2026-01-01'],
    [7, '2025-12-28'],
  ])('starts weeks on day %i', (startDay, label) => {
    const calendar = { kind: 'weeks', startDay } as const;
    expect(periodLabel(weekOfDay(Date.UTC(2026, 0, 1) / 86_400_000, calendar), calendar)).toBe(
      label,
    );
  });
});

describe('an encoding', () => {
  const encoding = fitEncoding({
    ids: [...'abcdefg'],
    features: [
      numberFeature('age', [10, 20, 30, NaN, NaN, NaN, NaN]),
      categoryFeature('site', ['x', 'x', 'x', 'y', 'y', 'y', '']),
      numberFeature('constant', new Array(7).fill(0.1)),
      categoryFeature('same', new Array(7).fill('z')),
    ],
  });

  it('leaves out what tells nobody apart', () => {
    expect(encoding.map(({ name }) => name)).toEqual(['age', 'site']);
  });

  it('treats new people by what it first saw: blanks, unseen levels and wild numbers too', () => {
    const features = [
      categoryFeature('site', ['new', 'y', '']),
      numberFeature('age', [40, NaN, 999]),
    ];
    const [age, site] = encode(encoding, { ids: [...'abc'], features });
    expect([[...age.slot], [...age.value]]).toEqual([
      [0, 1, 0],
      [2, 1, 4],
    ]);
    expect([[...site.slot], [...site.value]]).toEqual([
      [0, 1, 2],
      [0, 1, 1],
    ]);
  });
});
