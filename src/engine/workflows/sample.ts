import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { MAX_LEARNING_ROWS, samplePeople } from '../cohort/sample.js';
import { InputError } from '../input-error.js';
import { Study } from './study.js';
import type { StudySettings } from './study.js';

/**
 * A study of everyone or, in a large program, of a random sample of people with their whole
 * histories. It refuses a history whose propensities are wrong, since learners go by them.
 */
export function learningStudy(
  cohort: Cohort,
  settings: StudySettings,
  maxRows = MAX_LEARNING_ROWS,
): { study: Study; notes: string[] } {
  const chosen = samplePeople(cohort, maxRows, settings.seed);
  const people = cohort.ids.length;
  const budget = chosen ? (settings.budget * chosen.length) / people : settings.budget;
  const study = new Study(chosen ? subCohort(cohort, chosen) : cohort, { ...settings, budget });
  const { obstacle } = study.assessment;
  if (obstacle?.kind === 'wrong-propensities') throw new InputError(obstacle.reason);
  const notes = chosen
    ? [`It learned from a random sample of ${chosen.length} of the ${people} people.`]
    : [];
  return { study, notes };
}
