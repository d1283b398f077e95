import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { periodLabel } from '../src/engine/cohort/periods.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { beneficiariesFile, historyFile } from '../src/service/demo/made-up-files.js';
import { builtFile } from '../src/service/platform/built-file.js';
import { withEmbeddedService } from './embedded-service.js';
import type { Build } from './embedded-service.js';
import { fastest, figure, printTable, verdict } from './measure.js';
import type { Client } from './national/client.js';

const PEOPLE = 100_000;
const WEEKS = 12;
const OUTCOMES = 500;
const ROUNDS = 3;
/** About one turn of a laptop's hard disk. */
const SLOW_SYNC_MS = 10;
const MOST_FOR_AN_IMPORT = 1.3;

type Times = Map<string, number>;

interface Inputs {
  readonly files: readonly [people: Blob, history: Blob];
  /** The one to list. */
  readonly period: string;
}

function onOtherDisk(SYNC_MS: string): Build {
  return {
    variables: { SYNC_MS, NODE_OPTIONS: `--require "${builtFile('bench/other-disk.cjs')}"` },
  };
}

/** Keeps the least time that each kind of work has taken. */
async function measure(admin: Client, { files, period }: Inputs, times: Times): Promise<void> {
  const time = async (name: string, work: () => Promise<unknown>): Promise<void> => {
    times.set(name, Math.min(times.get(name) ?? Infinity, await fastest(1, work)));
  };
  const settings = { name: 'Made up', budget: OUTCOMES };
  const program = `/programs/${(await admin.send<{ id: string }>('POST', '/programs', settings)).id}`;
  await time('Importing people', () =>
    admin.run(`${program}/imports?kind=beneficiaries`, files[0]),
  );
  await time('Importing history', () => admin.run(`${program}/imports?kind=history`, files[1]));
  const { callListId } = await admin.run(`${program}/call-lists`, { period });
  const entries = await admin.all<{ id: string; beneficiaryId: string }>(
    `/call-lists/${callListId}/entries`,
  );
  await time(`${OUTCOMES} outcomes in turn`, async () => {
    for (const { id } of entries) {
      const outcome = { entryId: id, result: 'reached', at: new Date() };
      await admin.send('PUT', `/outcomes/${randomUUID()}`, outcome);
    }
  });
  await time('Erasing one person', () =>
    admin.send('DELETE', `${program}/beneficiaries/${entries[0].beneficiaryId}`),
  );
}

/** What it costs to sync each commit. RELEASE names a built checkout to compare with too. */
export default async function (): Promise<void> {
  const { cohort, period } = madeUpProgram({ people: PEOPLE, weeks: WEEKS });
  const inputs: Inputs = {
    files: [new Blob([beneficiariesFile(cohort)]), new Blob([historyFile(cohort)])],
    period: periodLabel(period, cohort.calendar),
  };
  const { RELEASE } = process.env;
  const builds: Record<string, Build> = {
    synced: {},
    unsynced: onOtherDisk('skip'),
    slow: onOtherDisk(String(SLOW_SYNC_MS)),
    ...(RELEASE && { release: { main: resolve(RELEASE, 'dist/src/main.js') } }),
  };
  const times = Object.fromEntries(
    Object.keys(builds).map((name) => [name, new Map<string, number>()]),
  );
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, build] of Object.entries(builds)) {
      await withEmbeddedService((admin) => measure(admin, inputs, times[name]), build);
    }
  }
  const rows = [...times.synced].map(([work, synced]) => {
    const of = (build: string): number => times[build].get(work) ?? NaN;
    const against = (ratio: number): string =>
      figure(ratio) +
      (work.startsWith('Importing') ? ` (${verdict(ratio <= MOST_FOR_AN_IMPORT)})` : '');
    return {
      Work: work,
      Seconds: figure(synced / 1000),
      '÷ unsynced': figure(synced / of('unsynced')),
      [`With ${SLOW_SYNC_MS} ms a sync, ÷ unsynced`]: figure(of('slow') / of('unsynced')),
      ...(RELEASE && {
        [`÷ release (target ${MOST_FOR_AN_IMPORT})`]: against(synced / of('release')),
      }),
    };
  });
  printTable(
    `The embedded database, with ${figure(PEOPLE)} made-up people and ${WEEKS} weeks`,
    rows,
  );
}
