import { categoryOf } from '../src/engine/evaluation/groups.js';
import { Random } from '../src/engine/numeric/random.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { audit } from '../src/engine/workflows/audit.js';
import { fastest, figure, printTable } from './measure.js';

const SIZES = [2000, 9000];
const WEEKS = 8;
const CATEGORIES = 8;
const [FEW, MANY] = [5, 500];
const ARMS = ['control', 'one', 'other'];

async function auditWith(people: number, values: number): Promise<{ ms: number; terms: number }> {
  const { cohort } = madeUpProgram({ people, weeks: WEEKS });
  const random = new Random('rare values');
  const categories = Array.from({ length: CATEGORIES }, (_, k) =>
    categoryOf(
      `category ${k}`,
      cohort.ids.map(() => `value ${random.integer(values)}`),
    ),
  );
  const features = [...cohort.features, ...categories];
  const trialArm = cohort.ids.map((_, person) => ARMS[person % ARMS.length]);
  let terms = 0;
  const ms = await fastest(3, async () => {
    const { trial } = await audit({ ...cohort, features }, { trialArm, control: ARMS[0] });
    terms = trial?.[0].terms ?? 0;
  });
  return { ms, terms };
}

export default async function (): Promise<void> {
  const rows: Record<string, string>[] = [];
  for (const people of SIZES) {
    const [few, many] = [await auditWith(people, FEW), await auditWith(people, MANY)];
    rows.push({
      People: figure(people),
      Seconds: `${figure(few.ms / 1000)}, ${figure(many.ms / 1000)}`,
      Terms: `${few.terms}, ${many.terms}`,
      Ratio: figure(many.ms / few.ms),
    });
  }
  printTable(
    `A trial's audit with ${CATEGORIES} categories of ${FEW} values, and of ${MANY}`,
    rows,
  );
}
