import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pickArms } from '../../src/engine/bandit/arms.js';
import { SubsidySweep } from '../../src/engine/bandit/subsidy-sweep.js';
import { whittleGradient } from '../../src/engine/bandit/whittle-gradient.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { randomArms } from '../../src/engine/simulation/random-arms.js';
import {
  armOf,
  expectSlope,
  indexByBisection,
  normals,
  restingAdvantages,
  rowDirection,
} from './oracles.js';

const cases = fc.record({
  seed: fc.nat(),
  size: fc.integer({ min: 2, max: 6 }),
  discount: fc.constantFrom(0.3, 0.8, 0.9),
});
const forAll = (check, numRuns = 40) => fc.assert(fc.property(cases, check), { seed: 1, numRuns });

/** Rows that are nearly certain, which is where arms fail to be indexable. */
function spikyArms(count, size, random) {
  const arms = randomArms(count, size, random);
  for (let row = 0; row < arms.transitions.length; row += size) {
    const powers = arms.transitions.slice(row, row + size).map((chance) => chance ** 8);
    arms.transitions.set(
      powers.map((power) => power / powers.reduce((a, b) => a + b)),
      row,
    );
  }
  return arms;
}

describe('Whittle indices', () => {
  it('match bisection over value iteration, for any rewards', () => {
    forAll(({ seed, size, discount }) => {
      const random = new Random(seed);
      const arms = randomArms(2, size, random);
      const rewards = normals(size, random);
      const { indices, indexable } = whittleIndices(arms, { discount, rewards });
      fc.pre(indexable[1] === 1);
      for (let state = 0; state < size; state++) {
        const expected = indexByBisection(armOf(arms, 1), [...rewards], discount, state);
        expect(indices[size + state]).toBeCloseTo(expected, 8);
      }
    });
  });

  it('are the same by the closed form and by the sweep', () => {
    const arms = spikyArms(500, 2, new Random(1));
    const swept = new Float64Array(1000);
    const sweep = new SubsidySweep(Float64Array.of(0, 1), 0.99);
    for (let arm = 0; arm < 500; arm++) expect(sweep.run(arms.transitions, arm, swept)).toBe(true);
    whittleIndices(arms, { discount: 0.99 }).indices.forEach((index, slot) => {
      expect(index).toBeCloseTo(swept[slot], 9);
    });
  });

  it('call an arm indexable exactly when no resting state turns active again', () => {
    const random = new Random(2);
    const arms = spikyArms(6000, 3, random);
    const rewards = [0, 0.5, 1];
    const { indices, indexable } = whittleIndices(arms, { discount: 0.9 });
    const turnsBack = (arm) => {
      const own = [...indices.subarray(3 * arm, 3 * arm + 3)].sort((a, b) => a - b);
      const grid = Array.from({ length: 60 }, (_, k) => own[0] + ((own[2] - own[0]) * k) / 59);
      const rested = [false, false, false];
      return [...grid, ...own]
        .sort((a, b) => a - b)
        .some((subsidy) =>
          restingAdvantages(armOf(arms, arm), rewards, 0.9, subsidy).some((advantage, state) => {
            rested[state] ||= advantage > -1e-9;
            return rested[state] && advantage < -1e-9;
          }),
        );
    };
    const byVerdict = (verdict) =>
      [...indexable.keys()].filter((arm) => indexable[arm] === verdict).slice(0, 10);
    expect(byVerdict(0).map(turnsBack)).toEqual(new Array(10).fill(true));
    expect(byVerdict(1).map(turnsBack)).toEqual(new Array(10).fill(false));
    expect(indices.every(Number.isFinite)).toBe(true);
  });

  it('are 0 where a call changes nothing, and are not clipped where it changes everything', () => {
    const same = randomArms(1, 4, new Random(3));
    same.transitions.copyWithin(16, 0, 16);
    const table = whittleIndices(same, { discount: 0.9 });
    expect([...table.indices.map(Math.abs), ...table.indexable]).toEqual([0, 0, 0, 0, 1]);

    const rescue = { stateCount: 2, transitions: Float64Array.of(1, 0, 0, 1, 0, 1, 0, 1) };
    expect(whittleIndices(rescue, { discount: 0.9 }).indices[0]).toBeCloseTo(9, 12);
  });

  it('do not depend on the other arms in the batch', () => {
    const arms = randomArms(3, 5, new Random(4));
    const alone = whittleIndices(pickArms(arms, Int32Array.of(2)), { discount: 0.9 });
    expect(whittleIndices(arms, { discount: 0.9 }).indices.subarray(10)).toEqual(alone.indices);
  });

  it('have the gradient that finite differences give', () => {
    forAll(({ seed, size, discount }) => {
      const random = new Random(seed);
      const arms = randomArms(3, size, random);
      const payoff = { discount, rewards: normals(size, random) };
      const upstream = normals(3 * size, random);
      const indicesAt = (transitions) => whittleIndices({ ...arms, transitions }, payoff).indices;
      const gradient = whittleGradient(arms, payoff, indicesAt(arms.transitions), upstream);
      expectSlope(
        (p) => dot(indicesAt(p), upstream),
        arms.transitions,
        gradient,
        rowDirection(arms, random),
      );
    }, 100);
  });
});
