import { join } from 'node:path';
import { plan } from '../../src/engine/workflows/plan.js';
import { readInputs } from '../../src/cli/inputs.js';
import { readModel } from '../../src/files/model.js';
import { listed, statesFile, THIS_WEEK } from '../service/support/files.js';
import type { TestService } from '../service/support/service.js';

/** A folder for each release, which is never changed once that release is out. */
export const FIXTURES = join(import.meta.dirname, 'fixtures');
export const PEOPLE = 60;

/** The list that a saved model gives for the files beside it. */
export async function listFrom(folder: string, modelFile: string) {
  const trained = await readModel(join(folder, 'models', modelFile));
  const files = {
    beneficiaries: join(folder, 'beneficiaries.csv'),
    history: join(folder, 'history.csv'),
  };
  const { cohort } = await readInputs(files, { featureKinds: trained.model.features });
  const { name: planner, costs } = trained.report.trainedPlanner ?? {};
  const { entries } = plan(cohort, trained, { budget: 8, planner, costs });
  return entries.map(({ person, index }) => ({ id: cohort.ids[person], index }));
}

/** Carries the program on for a week, with its stored model, history and promises. */
export async function nextList(t: TestService, programId: string): Promise<string[]> {
  t.clock.pass({ days: 7 });
  await t.admin.import(programId, 'history', statesFile(PEOPLE, [THIS_WEEK]));
  return listed(await t.admin.makeList(programId));
}
