import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { Random } from '../numeric/random.js';
import { Study } from './study.js';
import type { StudySettings } from './study.js';

/** About 100,000 people for 12 weeks. It bounds the time and memory that learning takes. */
export const MAX_LEARNING_ROWS = 1_200_000;

/** People drawn at random who have about `maxRows` of history; undefined if everyone has no more. */
export function samplePeople(cohort: Cohort, maxRows: number, seed = 0): Int32Array | undefined {
  const people = cohort.ids.length;
  const size = Math.ceil((people * maxRows) / cohort.history.period.length);
  return size < people ? new Random(seed, 'sample').sample(people, size).sort() : undefined;
}

/** A study of everyone or, in a large program, of a random sample of people with their whole histories. */
export function learningStudy(
  cohort: Cohort,
  settings: StudySettings,
  maxRows = MAX_LEARNING_ROWS,
): { study: Study; notes: string[] } {
  const chosen = samplePeople(cohort, maxRows, settings.seed);
  if (!chosen) return { study: new Study(cohort, settings), notes: [] };

  const [size, people] = [chosen.length, cohort.ids.length];
  const budget = (settings.budget * size) / people;
  return {
    study: new Study(subCohort(cohort, chosen), { ...settings, budget }),
    notes: [`It learned from a random sample of ${size} of the ${people} people.`],
  };
}
