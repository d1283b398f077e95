import { Random } from '../numeric/random.js';
import type { Cohort } from './cohort.js';

/** About 100,000 people for 12 weeks. It bounds the time and memory that learning takes. */
export const MAX_LEARNING_ROWS = 1_200_000;

/** People drawn at random who have about `maxRows` of history; undefined if everyone has no more. */
export function samplePeople(cohort: Cohort, maxRows: number, seed = 0): Int32Array | undefined {
  const people = cohort.ids.length;
  const size = Math.ceil((people * maxRows) / cohort.history.period.length);
  return size < people ? new Random(seed, 'sample').sample(people, size).sort() : undefined;
}
