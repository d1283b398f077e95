import { addCallers, workShift } from './callers.js';
import type { Shift } from './callers.js';
import type { Client } from './client.js';
import type { Deployment } from './deployment.js';
import { CALL_SHARE, writeFiles } from './files.js';
import type { Size } from './files.js';
import { costOf, largestProcess } from './meter.js';
import type { Cost } from './meter.js';
import { PlainTables } from './plain-tables.js';

export const STEPS = {
  people: 'First import of people',
  earlier: 'First import of history',
  copyIn: 'Baseline: COPY of one week',
  week: 'Weekly import',
  training: 'Training',
  copyOut: 'Baseline: COPY TO of everything',
  list: 'Weekly list',
  audit: 'Audit',
} as const;
export type Step = keyof typeof STEPS;

export interface Measured extends Size {
  readonly costs: Readonly<Record<Step, Cost>>;
  readonly shift: Shift;
  readonly peakBytes: number;
  readonly databaseBytes: number;
}

const OUR_TABLES = `SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables
                    WHERE schemaname = 'public' AND relname <> 'file_chunk'`;

export async function addProgram(admin: Client, { people }: Size): Promise<string> {
  const program = { name: 'National (made up)', budget: Math.ceil(CALL_SHARE * people) };
  return (await admin.send<{ id: string }>('POST', '/programs', program)).id;
}

/** Takes a made-up program from its first import through one week's work, over HTTP. */
export async function measureWeek(deployment: Deployment, size: Size): Promise<Measured> {
  const { admin, folder, psql } = deployment;
  const files = await writeFiles(folder, size);
  const id = await addProgram(admin, size);
  const callers = await addCallers(admin, id);
  const plain = new PlainTables(psql, files);
  const step = async (name: Step, work: () => Promise<unknown>): Promise<Cost> => {
    const cost = await costOf(work);
    // A large size takes many minutes, so it shows that it is getting on.
    console.error(`${STEPS[name]}: ${JSON.stringify(cost)}`);
    await admin.settle();
    return cost;
  };

  const people = await step('people', () => admin.import(id, 'beneficiaries', files.people));
  const earlier = await step('earlier', () => admin.import(id, 'history', files.earlier));
  // In service a week would pass, and PostgreSQL would do this by itself.
  await psql('VACUUM ANALYZE');
  await plain.fill();
  const copyIn = await step('copyIn', () => plain.copyWeekIn());
  await psql('VACUUM plain.week', 'CHECKPOINT');
  const week = await step('week', () => admin.import(id, 'history', files.week));
  const training = await step('training', () =>
    admin.run(`/programs/${id}/models`, { method: process.env.METHOD }),
  );
  const copyOut = await step('copyOut', () => plain.copyAllOut());
  const list = await step('list', () =>
    admin.run(`/programs/${id}/call-lists`, { period: files.period }),
  );
  const audit = await step('audit', () => admin.run(`/programs/${id}/audits`));
  return {
    ...size,
    costs: { people, earlier, copyIn, week, training, copyOut, list, audit },
    shift: await workShift(deployment, id, callers),
    peakBytes: largestProcess('VmHWM'),
    databaseBytes: Number(await psql(OUR_TABLES)),
  };
}
