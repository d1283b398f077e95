import { setTimeout as sleep } from 'node:timers/promises';
import { periodLabel } from '../src/engine/cohort/periods.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { beneficiariesFile, historyFile } from '../src/service/demo/made-up-files.js';
import { withEmbeddedService } from './embedded-service.js';
import { figure, printTable, verdict } from './measure.js';
import { addCallers } from './national/callers.js';
import type { Client } from './national/client.js';

const PEOPLE = 100_000;
const WEEKS = 12;
const CALLERS = 60;
const ENTRIES = 50;
const GAP_MS = 1000 / 20;
const IDLE_MS = 10_000;
const LIMIT_MS = 500;
const IDLE_AIM_MS = 10;

/** Requests go out on time however slow the answers, and each is timed from when it was due. */
async function latenciesDuring(
  work: Promise<unknown>,
  request: (i: number) => Promise<void>,
): Promise<number[]> {
  const ended = work.then(() => true);
  const start = performance.now();
  const timings: Promise<number>[] = [];
  for (let i = 0; ; i++) {
    const due = start + i * GAP_MS;
    if (await Promise.race([ended, sleep(Math.max(0, due - performance.now()), false)])) break;
    timings.push(request(i).then(() => performance.now() - due));
  }
  return (await Promise.all(timings)).sort((a, b) => a - b);
}

const percentile = (sorted: readonly number[], share: number): number =>
  sorted[Math.ceil(share * sorted.length) - 1];

async function measure(admin: Client): Promise<void> {
  const { cohort, period } = madeUpProgram({ people: PEOPLE, weeks: WEEKS });
  const register = beneficiariesFile(cohort);
  const [people, renamed] = [register, register.replace(/^P\d+,/gm, '$&Mrs ')].map(
    (text) => new Blob([text]),
  );
  const history = new Blob([historyFile(cohort)]);
  const { id } = await admin.send<{ id: string }>('POST', '/programs', {
    name: 'Made up',
    budget: CALLERS * ENTRIES,
  });
  const program = `/programs/${id}`;
  const callers = await addCallers(admin, id, CALLERS);
  await admin.run(`${program}/imports?kind=beneficiaries`, people);
  const { callListId } = await admin.run(`${program}/call-lists`, {});

  const readList = async (i: number): Promise<void> => {
    const { items } = await callers[i % CALLERS].send<{ items: unknown[] }>(
      'GET',
      `/call-lists/${callListId}/entries`,
    );
    if (items.length !== ENTRIES) throw new Error(`A caller has ${items.length} entries.`);
  };
  const phases: Record<string, () => Promise<unknown>> = {
    idle: () => sleep(IDLE_MS),
    [`importing ${WEEKS} weeks`]: () => admin.run(`${program}/imports?kind=history`, history),
    'training (auto)': () => admin.run(`${program}/models`, {}),
    'importing a change to everyone': () =>
      admin.run(`${program}/imports?kind=beneficiaries`, renamed),
    'making another list': () =>
      admin.run(`${program}/call-lists`, { period: periodLabel(period + 1, cohort.calendar) }),
  };

  await latenciesDuring(sleep(IDLE_MS), readList);
  const rows = [];
  let idle: number | undefined;
  for (const [phase, work] of Object.entries(phases)) {
    const sorted = await latenciesDuring(work(), readList);
    const [median, worst] = [percentile(sorted, 0.5), percentile(sorted, 0.99)];
    idle ??= median;
    rows.push({
      While: phase,
      Seconds: figure((sorted.length * GAP_MS) / 1000),
      'Median, ms': figure(median),
      '99th percentile, ms': figure(worst),
      '99th ÷ idle median': figure(worst / idle),
      Target:
        phase === 'idle'
          ? `median ${IDLE_AIM_MS} ms (aim): ${verdict(median <= IDLE_AIM_MS)}`
          : `99th under ${LIMIT_MS} ms: ${verdict(worst < LIMIT_MS)}`,
    });
  }
  printTable(
    `A ${ENTRIES}-entry list, 20 times a second, with ${figure(PEOPLE)} made-up people`,
    rows,
  );
}

export default function (): Promise<void> {
  return withEmbeddedService(measure);
}
