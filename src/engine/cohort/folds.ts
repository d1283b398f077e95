import { Random } from '../numeric/random.js';
import type { SeedPart } from '../numeric/random.js';

/** Deals people into folds of equal size at random. Splitting by person keeps each history whole. */
export function dealFolds(peopleCount: number, foldCount: number, ...seed: SeedPart[]): Uint8Array {
  const folds = new Uint8Array(peopleCount);
  new Random('folds', ...seed).sample(peopleCount).forEach((person, turn) => {
    folds[person] = turn % foldCount;
  });
  return folds;
}

/** The positions, in order, that pass a test. */
export function positionsWhere(count: number, passes: (position: number) => boolean): Int32Array {
  const positions = new Int32Array(count);
  let found = 0;
  for (let position = 0; position < count; position++) {
    if (passes(position)) positions[found++] = position;
  }
  return positions.slice(0, found);
}
