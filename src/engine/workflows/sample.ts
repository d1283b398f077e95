import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { MAX_LEARNING_ROWS, samplePeople } from '../cohort/sample.js';
import { Study } from './study.js';
import type { StudySettings } from './study.js';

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
