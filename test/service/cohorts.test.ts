import { expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { loadCohort } from '../../src/service/cohorts/load-cohort.js';
import { beneficiariesFile, historyFile } from '../../src/service/demo/made-up-files.js';
import { readingAhead } from '../../src/service/platform/collections.js';
import { Database } from '../../src/service/platform/database/database.js';
import { Program } from '../../src/service/programs/program.entity.js';
import { onEachBackend } from './support/backends.js';
import { csv } from './support/files.js';
import { useService } from './support/service.js';

function shuffled(file: string): string {
  const [header, ...rows] = file.trim().split('\n');
  return csv(header, ...Array.from(new Random(1).sample(rows.length), (i) => rows[i]));
}

const cellsOf = ({ features }) =>
  features.map(({ name, values, levels, codes }) => [
    name,
    values ?? Array.from(codes, (code: number) => levels[code]),
  ]);

onEachBackend('a cohort that spans several blocks', (backend) => {
  const t = useService(backend);

  it('is loaded as it was made, whatever order its people arrived in', async () => {
    const design = { people: 2200, weeks: 4, gaps: 0.1, newcomers: 0.3, lastWeek: 2930 };
    const { cohort } = madeUpProgram(design);
    const id = await t.program();
    await t.admin.import(id, 'beneficiaries', shuffled(beneficiariesFile(cohort)));
    await t.admin.import(id, 'history', historyFile(cohort));

    const { db } = t.service.app.get(Database);
    const loaded = await loadCohort(db, await db.findOneByOrFail(Program, { id }));
    expect(loaded.cohort.ids).toEqual(cohort.ids);
    expect(cellsOf(loaded.cohort)).toEqual(cellsOf(cohort));
    expect(loaded.sites).toEqual(new Map(cellsOf(cohort)).get('site'));
    for (const column of ['start', 'period', 'state', 'action', 'propensity']) {
      expect(loaded.cohort.history[column]).toEqual(cohort.history[column]);
    }
  });
});

it('reads one item ahead, in order, and passes on a failure', async () => {
  const events = [];
  const read = async (item: number) => {
    events.push(`read ${item}`);
    if (item > 2) throw new Error(`No ${item}.`);
    return item;
  };
  const useAll = async () => {
    for await (const item of readingAhead([1, 2, 3, 4, 5], read)) events.push(`use ${item}`);
  };
  await expect(useAll()).rejects.toThrow('No 3.');
  expect(events).toEqual(['read 1', 'read 2', 'use 1', 'read 3', 'use 2', 'read 4']);
});
