import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { softTopK, softTopKGradient } from '../../src/engine/bandit/soft-top-k.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { expectSlope, normals } from './oracles.js';

const cases = fc.record({
  seed: fc.nat(),
  count: fc.integer({ min: 3, max: 60 }),
  share: fc.constantFrom(0.02, 0.3, 0.9),
  temperature: fc.constantFrom(0.2, 1, 5),
});
const forAll = (check) => fc.assert(fc.property(cases, check), { seed: 1 });

function sinkhorn(scores, k, temperature) {
  const kernel = [...scores].map((score) => Math.exp(score / temperature));
  let [listed, unlisted] = [1, 1];
  const rows = () => kernel.map((weight) => 1 / (weight * listed + unlisted));
  for (let round = 0; round < 3000; round++) {
    const scales = rows();
    [listed, unlisted] = [k / dot(scales, kernel), (scores.length - k) / sum(scales)];
  }
  return rows().map((scale, i) => scale * kernel[i] * listed);
}

describe('soft top-k', () => {
  it("is where Sinkhorn's iteration ends", () => {
    forAll(({ seed, count, share, temperature }) => {
      const scores = normals(count, new Random(seed));
      const expected = sinkhorn(scores, share * count, temperature);
      softTopK(scores, share * count, temperature).forEach((chance, i) => {
        expect(chance).toBeCloseTo(expected[i], 8);
      });
    });
  });

  it('has the gradient that finite differences give', () => {
    forAll(({ seed, count, share, temperature }) => {
      const random = new Random(seed);
      const [scores, upstream, direction] = [1, 2, 3].map(() => normals(count, random));
      const chancesAt = (x) => softTopK(x, share * count, temperature);
      const gradient = softTopKGradient(chancesAt(scores), temperature, upstream);
      expectSlope((x) => dot(chancesAt(x), upstream), scores, gradient, direction, 1e-4);
    });
  });

  it('becomes the hard top-k when cold, however far apart the scores are', () => {
    const chances = softTopK(Float64Array.of(-1e6, 3, 1e6, 2, 2.5), 2, 1e-3);
    [0, 1, 1, 0, 0].forEach((expected, i) => expect(chances[i]).toBeCloseTo(expected, 9));
  });

  it('shares among ties, and takes all or none at the ends', () => {
    const tied = new Float64Array(4).fill(7);
    softTopK(tied, 1, 0.1).forEach((chance) => expect(chance).toBeCloseTo(0.25, 12));
    expect([...softTopK(tied, 0, 1), ...softTopK(tied, 9, 1)]).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
    expect([...softTopKGradient(softTopK(tied, 9, 1), 1, tied)].map(Math.abs)).toEqual([
      0, 0, 0, 0,
    ]);
  });
});
