import { describe, expect, it } from 'vitest';
import { weightedSum } from '../../src/engine/bandit/decomposed-ucb.js';
import { buildCohort } from '../../src/engine/cohort/cohort.js';
import { blankRows } from '../../src/engine/cohort/history.js';
import { categoryOf } from '../../src/engine/evaluation/groups.js';
import { GaussianProcess, KERNELS } from '../../src/engine/numeric/gaussian-process.js';
import { dot, factorise, solve } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { proposeValue } from '../../src/engine/workflows/tuning.js';

describe('a Gaussian process', () => {
  const seen = [3, 11, 11, 4, 17];
  const values = [0.3, -1, -0.8, 0.5, 2];
  const noise = 0.05;
  const fitted = (covariance, variance = noise) => {
    const process = new GaussianProcess(20, covariance);
    seen.forEach((point, i) => process.observe(point, values[i], variance));
    return process;
  };

  it.each(Object.keys(KERNELS))('agrees with the textbook formulas under a %s kernel', (name) => {
    const k = (a: number, b: number) => 2 * KERNELS[name]((a - b) / 4);
    const size = seen.length;
    const factors = Float64Array.from(
      seen.flatMap((a, i) => seen.map((b, j) => k(a, b) + (i === j ? noise : 0))),
    );
    factorise(factors, size);
    const solved = (vector: number[]) => {
      const result = Float64Array.from(vector);
      solve(factors, size, result);
      return result;
    };

    const process = fitted(k);
    for (let x = 0; x < 20; x++) {
      const across = seen.map((point) => k(point, x));
      expect(process.mean[x]).toBeCloseTo(dot(across, solved(values)), 10);
      expect(process.variance[x]).toBeCloseTo(k(x, x) - dot(across, solved(across)), 10);
    }
    const determinant = seen.reduce((product, _, i) => product * factors[i * size + i], 1);
    expect(process.logEvidence).toBeCloseTo(
      -0.5 * (dot(values, solved(values)) + Math.log(determinant * (2 * Math.PI) ** size)),
      10,
    );
  });

  it('is surer of a sum when its parts are observed apart', () => {
    const parts = [1, 8].map((length) => (a, b) => KERNELS.matern((a - b) / length));
    const apart = weightedSum(
      parts.map((k) => fitted(k)),
      [0.25, 0.75],
    );
    const together = fitted(
      (a, b) => parts[0](a, b) / 16 + (9 * parts[1](a, b)) / 16,
      (10 * noise) / 16,
    );
    apart.variance.forEach((variance, x) => expect(variance).toBeLessThan(together.variance[x]));
  });
});

describe('tuning the calling hour of a made-up program', () => {
  const HOURS = [8, 10, 12, 14, 16, 18, 20];
  const sites = Array.from({ length: 2000 }, (_, i) => (i % 4 ? 'Town' : 'Farms'));
  const site = categoryOf('site', sites);
  const ids = sites.map((_, i) => String(10_000 + i));
  const truth = (name: string, hour: number) =>
    0.4 + 0.2 * Math.exp(-(((hour - (name === 'Town' ? 18 : 8)) / 4) ** 2));

  function cohortAfter(hours: number[]) {
    const rows = blankRows(ids.length * hours.length);
    const random = new Random('hours');
    rows.person.forEach((_, row) => {
      const [period, person] = [Math.floor(row / ids.length), row % ids.length];
      rows.person[row] = person;
      rows.period[row] = period;
      rows.state[row] = +random.chance(truth(sites[person], hours[period]));
    });
    return buildCohort({ ids, features: [] }, rows);
  }
  const roundsOf = (hours: number[]) => hours.map((value, k) => ({ value, first: k, last: k }));
  const proposalAfter = (hours: number[]) =>
    proposeValue(cohortAfter(hours), site, HOURS, roundsOf(hours));

  it('settles on the hour that is best for most, and knows where that differs', () => {
    const hours: number[] = [];
    while (hours.length < 12) hours.push(proposalAfter(hours).value);
    expect([hours[0], ...hours.slice(-3)]).toEqual([14, 18, 18, 18]);

    const [farms, town] = proposalAfter(hours).sites;
    expect([farms.share, town.share]).toEqual([0.25, 0.75]);
    for (const { site: name, expected } of [farms, town]) {
      const held = expected.filter(({ low, high }, x) => {
        return low < truth(name, HOURS[x]) && truth(name, HOURS[x]) < high;
      });
      expect(held.length).toBeGreaterThanOrEqual(HOURS.length - 1);
    }
    expect(farms.expected[0].estimate).toBeGreaterThan(farms.expected[5].high);
  });

  it.each([[[14]], [[14, 14]]])('claims no winner after trying only %j', (hours) => {
    expect(proposalAfter(hours).verdict).toMatch(/^Only one value, 14, has been tried/);
  });

  it('ranks only the values that were tried', () => {
    // The peak lies between 16 and 20, where the model expects the most.
    const { verdict, expected } = proposalAfter([12, 20, 16]);
    expect(expected[5].estimate).toBeGreaterThan(
      Math.max(expected[4].estimate, expected[6].estimate),
    );
    expect(verdict).toMatch(/^Of the 3 values tried, (16|20) looks best/);
  });

  it('gives the engagement that was observed in each round', () => {
    const { history } = cohortAfter([14, 18]);
    const { results } = proposalAfter([14, 18]);
    expect(results).toMatchObject([
      { round: 1, value: 14, people: 2000 },
      { round: 2, value: 18, people: 2000 },
    ]);
    results.forEach(({ engagement }, k) => {
      const engaged = history.state.filter(
        (state, row) => state === 1 && history.period[row] === k,
      );
      const share = engaged.length / 2000;
      expect(engagement.estimate).toBeCloseTo(share, 9);
      expect(engagement.high - share).toBeCloseTo(
        1.96 * Math.sqrt((share * (1 - share)) / 2000),
        3,
      );
    });
  });

  it('waits for a round to end, and says when one had too few people', () => {
    expect(() => proposeValue(cohortAfter([14]), site, HOURS, roundsOf([14, 8]))).toThrow(
      'no results yet',
    );
    const early = [{ value: 8, first: -2, last: -1 }, ...roundsOf([14])];
    expect(proposeValue(cohortAfter([14]), site, HOURS, early).warnings).toEqual([
      expect.stringContaining('Round 1 is left out'),
    ]);
  });
});
