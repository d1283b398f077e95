import { readCohort } from '../../../src/files/cohort.js';
import { bufferSource } from '../../../src/files/source.js';
import { filesOf, HISTORIES, TRIALS } from '../../../bench/misleading-programs.js';
import type { TestService } from '../../service/support/service.js';

export const METHOD = { method: 'hierarchical' };
export const PLAN = 'plan --budget 40 --method hierarchical --report out.json';

export const madeUp = (kind: string, { seed = 1, effect = 0, ...changes } = {}) =>
  filesOf({ ...{ ...TRIALS, ...HISTORIES }[kind](seed), ...changes }, seed, effect);

export async function cohortOf({ beneficiaries, history }, settings = {}) {
  const sources = {
    beneficiaries: bufferSource('register', beneficiaries),
    history: bufferSource('history', history),
  };
  return (await readCohort(sources, settings)).cohort;
}

export async function programOf(t: TestService, files: Record<string, string>, settings = {}) {
  const id = await t.program({ budget: 40, ...settings });
  for (const [kind, file] of Object.entries(files)) await t.admin.import(id, kind, file);
  return id;
}

export async function auditOf({ admin }: TestService, id: string, order = {}) {
  const { auditId } = await admin.run(`/programs/${id}/audits`, order);
  return (await admin.get(`/audits/${auditId}`)).figures;
}

export async function modelOf({ admin }: TestService, id: string) {
  const { modelId } = await admin.run(`/programs/${id}/models`, METHOD);
  return admin.get(`/models/${modelId}`);
}

/** The rows of a made-up file, which has no quotes. */
export function rowsOf(file: string) {
  const [header, ...lines] = file
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, k) => [name, cells[k]])));
}
