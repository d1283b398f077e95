import { describe, expect, it } from 'vitest';
import { multiRowOffset } from '../../src/engine/bandit/multi-arms.js';
import { Random } from '../../src/engine/numeric/random.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { armman } from '../../src/engine/simulation/domains/armman.js';
import { sis } from '../../src/engine/simulation/domains/sis.js';
import { synthetic } from '../../src/engine/simulation/domains/synthetic.js';
import { armsOf } from '../../src/engine/simulation/domains/uncertain.js';

describe('the domains with uncertain dynamics', () => {
  it.each([synthetic, armman, sis])('$name gives distributions, true and plausible', (domain) => {
    const { truth, plausible } = domain.world(5, new Random(1));
    const drawn = plausible!(new Random(2));
    expect(drawn.chances).not.toEqual(truth.chances);
    for (const { chances, stateCount } of [truth, drawn]) {
      expect(chances.every((chance) => chance >= 0)).toBe(true);
      for (let row = 0; row < chances.length; row += stateCount) {
        expect(sum(chances.subarray(row, row + stateCount))).toBeCloseTo(1, 10);
      }
    }
  });

  it('infects as many in sis as its equation says', () => {
    const arms = armsOf(sis, [[6, 0.8, 2, 4]]);
    const infected = Array.from({ length: 50 }, (_, well) => 49 - well);
    [4.8, 2.4, 1.2].forEach((spread, action) => {
      const row = arms.chances.subarray(multiRowOffset(arms, 0, action, 30));
      expect(dot(infected, row)).toBeCloseTo(30 * (1 - Math.exp((-spread * 19) / 49)), 9);
    });
  });
});
