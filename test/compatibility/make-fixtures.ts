import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readInputs } from '../../src/cli/inputs.js';
import { LEARNERS, PLANNERS } from '../../src/engine/catalogue.js';
import { saveModel } from '../../src/engine/workflows/saved-model.js';
import { train } from '../../src/engine/workflows/train.js';
import { backUp } from '../../src/service/maintenance.js';
import { VERSION } from '../../src/service/platform/built-file.js';
import { livedInProgram } from '../backup/support/lived-in.js';
import { calledHistory } from '../service/support/called.js';
import { peopleFile } from '../service/support/files.js';
import { TestService } from '../service/support/service.js';
import { FIXTURES, listFrom, nextList, PEOPLE } from './releases.js';

const folder = join(FIXTURES, VERSION);
const writeJson = (name: string, value: object) =>
  writeFileSync(join(folder, name), gzipSync(JSON.stringify(value)));

async function saveModels(): Promise<void> {
  const files = {
    beneficiaries: join(folder, 'beneficiaries.csv'),
    history: join(folder, 'history.csv'),
  };
  writeFileSync(files.beneficiaries, peopleFile(PEOPLE));
  writeFileSync(files.history, calledHistory(PEOPLE, 8));
  const { cohort } = await readInputs(files);
  const lists = {};
  const trainings = [
    ...LEARNERS.map(({ name }) => ({ title: name, method: name })),
    ...PLANNERS.filter((planner) => planner.train).map(({ name, seenOnContact }) => ({
      title: name,
      method: 'hierarchical',
      planner: name,
      plannerOptions: seenOnContact ? { objective: 'df-whittle' } : {},
    })),
    { title: 'two-actions', method: 'hierarchical', planner: 'ddlpo', costs: [0, 1, 2] },
  ];
  for (const { title, ...settings } of trainings) {
    const name = `${title}.json.gz`;
    writeFileSync(
      join(folder, 'models', name),
      gzipSync(saveModel(await train(cohort, { budget: 8, ...settings }))),
    );
    lists[name] = await listFrom(folder, name);
  }
  writeJson('lists.json.gz', lists);
}

async function saveService(t: TestService): Promise<void> {
  const { id, list, modelId, auditId, trialId } = await livedInProgram(t, PEOPLE);
  const ofProgram = [
    '',
    '/beneficiaries',
    '/imports',
    '/periods',
    '/budgets',
    '/schedules',
    '/call-requests',
    '/mappings',
    '/fair-shares',
    '/caller-rules',
    '/callers',
    '/simulations',
    '/tunings',
  ];
  const paths = [
    ...ofProgram.map((path) => `/programs/${id}${path}`),
    `/programs/${id}/beneficiaries/${list.entries[1].beneficiaryId}/timeline`,
    `/call-lists/${list.id}`,
    `/call-lists/${list.id}/entries`,
    `/models/${modelId}`,
    `/audits/${auditId}`,
    `/trials/${trialId}`,
    `/trials/${trialId}/assignments`,
    '/users',
  ];
  const answers = {};
  for (const path of paths) answers[path] = await t.admin.get(path);
  await backUp(t.options, join(folder, 'service.backup'));
  writeJson('answers.json.gz', { programId: id, answers, nextList: await nextList(t, id) });
  writeJson('openapi.json.gz', t.document);
}

/** Writes the fixtures of the version in package.json, from made-up people. */
export async function makeFixtures(): Promise<string> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'models'), { recursive: true });
  await saveModels();
  const t = new TestService('embedded');
  try {
    await t.open();
    await saveService(t);
  } finally {
    await t.close();
  }
  return folder;
}
