import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { periodLabel, weekOfDay } from '../src/engine/cohort/periods.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { isoDate } from '../src/files/cells/dates.js';
import { beneficiariesFile, historyFile } from '../src/service/demo/made-up-files.js';
import { DAY_MS } from '../src/service/platform/clock.js';
import { withEmbeddedService } from './embedded-service.js';
import { fastest, figure, printTable } from './measure.js';
import type { Client } from './national/client.js';

const PEOPLE = 100_000;
const WEEKS = 12;
const BUDGET = 2000;
const EACH = 50;
const BASELINE = 'Reached, with no later list';

interface Entry {
  readonly id: string;
  readonly beneficiaryId: string;
}

/** Milliseconds for one of each kind of event. */
async function measure(admin: Client): Promise<Map<string, number>> {
  const period = weekOfDay(Math.floor(Date.now() / DAY_MS), { kind: 'weeks', startDay: 1 });
  const { cohort } = madeUpProgram({ people: PEOPLE, weeks: WEEKS, lastWeek: period - 1 });
  const week = (ahead: number): string => periodLabel(period + ahead, cohort.calendar);
  // This planner lists much the same people each week, so that outcomes bear on the next list.
  const settings = { name: 'Made up', budget: BUDGET, planner: 'least-engaged', seenWithin: null };
  const program = `/programs/${(await admin.send<{ id: string }>('POST', '/programs', settings)).id}`;
  await admin.run(`${program}/imports?kind=beneficiaries`, new Blob([beneficiariesFile(cohort)]));
  await admin.run(`${program}/imports?kind=history`, new Blob([historyFile(cohort)]));
  const listFor = async (ahead: number, draft = false): Promise<string> =>
    `/call-lists/${(await admin.run(`${program}/call-lists`, { period: week(ahead), draft })).callListId}`;
  const times = new Map<string, number>();
  const record = async (name: string, entries: Entry[], outcome: object): Promise<void> => {
    const all = await fastest(1, async () => {
      for (const { id } of entries) {
        const body = { entryId: id, at: new Date(), ...outcome };
        await admin.send('PUT', `/outcomes/${randomUUID()}`, body);
      }
    });
    times.set(name, all / entries.length);
  };

  const entries = await admin.all<Entry>(`${await listFor(0)}/entries`);
  const reached = { result: 'reached' };
  for (let round = 0; round < 3; round++) await record(BASELINE, entries.splice(0, EACH), reached);
  await record('A wrong number', entries.splice(0, EACH), { result: 'wrong_number' });
  const next = await admin.all<Entry>(`${await listFor(1)}/entries`);
  const onNext = new Set(next.map(({ beneficiaryId }) => beneficiaryId));
  const whoAre = (listed: boolean): Entry[] =>
    entries.filter(({ beneficiaryId }) => onNext.has(beneficiaryId) === listed).slice(0, EACH);
  await record("Reached, and so off next week's list", whoAre(true), reached);
  const callLaterOn = isoDate(Date.parse(week(1)) / DAY_MS + 1);
  const promise = { result: 'call_later', callLaterOn };
  await record("A promise that joins next week's list", whoAre(false), promise);

  const publish = async (name: string, draft: string): Promise<void> => {
    times.set(name, await fastest(1, () => admin.send('POST', `${draft}/publish`)));
  };
  await publish('Publishing a draft', await listFor(2, true));
  const draft = await listFor(3, true);
  await admin.run(`${program}/imports?kind=beneficiaries`, new Blob(['id\nnewcomer\n']));
  await publish('Publishing a draft after an import', draft);
  return times;
}

/** What it costs to keep lists in line with events. RELEASE names a built checkout to compare with. */
export default async function (): Promise<void> {
  const { RELEASE } = process.env;
  const times = await withEmbeddedService(measure);
  const release =
    RELEASE && (await withEmbeddedService(measure, { main: resolve(RELEASE, 'dist/src/main.js') }));
  printTable(
    `The embedded database, with ${figure(PEOPLE)} made-up people and ${figure(BUDGET)} calls a week`,
    Array.from(times, ([event, ms]) => ({
      Event: event,
      Milliseconds: figure(ms),
      '÷ the first': figure(ms / (times.get(BASELINE) ?? NaN)),
      ...(release && { '÷ release': figure(ms / (release.get(event) ?? NaN)) }),
    })),
  );
}
