import { describe, expect, it } from 'vitest';
import { loadSolver } from '../../src/engine/numeric/linear-program.js';
import type { LinearProgram } from '../../src/engine/numeric/linear-program.js';

const solve = await loadSolver();

/** x + 2y ≤ first and 2x + y ≤ second, which meet at (20, 10) when those are 40 and 50. */
function workshop(first: number, second: number, integer = false): LinearProgram {
  return {
    goal: 'maximise',
    variables: [30, 50].map((weight) => ({ weight, integer })),
    constraints: [first, second].map((max, row) => ({
      terms: [
        [row, 1],
        [1 - row, 2],
      ],
      max,
    })),
  };
}

describe('a linear program', () => {
  it('is solved, with duals that are the slopes of its optimum', () => {
    const { objective, values, duals } = solve(workshop(40, 50))!;
    expect([objective, ...values]).toEqual([1100, 20, 10].map((x) => expect.closeTo(x, 9)));
    expect(duals[0]).toBeCloseTo(solve(workshop(41, 50))!.objective - objective, 9);
    expect(duals[1]).toBeCloseTo(solve(workshop(40, 51))!.objective - objective, 9);
  });

  it('keeps integers whole', () => {
    expect(solve(workshop(41, 50, true))!.objective).toBeCloseTo(19 * 30 + 11 * 50, 9);
  });

  it('has no answer if infeasible, and fails if unbounded', () => {
    expect(solve(workshop(-1, 50))).toBeUndefined();
    expect(() => solve(workshop(Infinity, Infinity))).toThrow('no optimum');
  });
});
