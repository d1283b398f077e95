import { mean } from '../src/engine/numeric/statistics.js';
import { audit } from '../src/engine/workflows/audit.js';
import type { Audit } from '../src/engine/workflows/audit.js';
import { readCohort } from '../src/files/cohort.js';
import { bufferSource } from '../src/files/source.js';
import { appointmentFiles, TRUE_EFFECT } from './appointments.js';
import { meanAndError, printTable } from './measure.js';

const PROGRAMS = 40;
const PEOPLE = 600;
const ROLES = { Without: 'ignore', With: 'covariate' } as const;

async function auditOf(seed: number, role: 'ignore' | 'covariate'): Promise<Audit> {
  const { register, history } = appointmentFiles(PEOPLE, seed);
  const { cohort } = await readCohort(
    {
      beneficiaries: bufferSource('register', register),
      history: bufferSource('history', history),
    },
    { mappings: { history: { columns: { 'Days until visit': role } } } },
  );
  return audit(cohort);
}

export default async function (): Promise<void> {
  const rows: Record<string, string>[] = [];
  for (const [label, role] of Object.entries(ROLES)) {
    const audits: Audit[] = [];
    for (let seed = 1; seed <= PROGRAMS; seed++) audits.push(await auditOf(seed, role));
    const effects = audits.flatMap(({ listedEffect }) => listedEffect ?? []);
    const held = effects.map(({ low, high }) => +(low <= TRUE_EFFECT && TRUE_EFFECT <= high));
    rows.push({
      Covariate: label,
      'Effect per 100': meanAndError(
        effects.map(({ estimate }) => 100 * estimate),
        1,
      ),
      'Intervals that held the truth': `${(100 * mean(held)).toFixed(1)}% of ${held.length}`,
    });
  }
  printTable(`Audits where staff chose by a covariate; the truth is ${100 * TRUE_EFFECT}`, rows);
}
