import { randomUUID } from 'node:crypto';
import { loadavg } from 'node:os';
import { Client } from './client.js';
import type { Accepted, Page } from './client.js';
import type { Deployment } from './deployment.js';

export const CALLERS = 200;
const CALLS_EACH = 5;

export interface Shift {
  /** Each request's latency, in milliseconds. */
  readonly reads: number[];
  readonly saves: number[];
  readonly seconds: number;
  readonly errors: number;
  /** Acknowledged, and yet not in the database. */
  readonly lost: number;
  /** Whether the training was still running after the last request. */
  readonly duringTraining: boolean;
  readonly load: number;
}

export async function addCallers(
  admin: Client,
  programId: string,
  count = CALLERS,
): Promise<Client[]> {
  const callers: Client[] = [];
  for (let i = 0; i < count; i++) {
    const login = { email: `caller-${i}@example.org`, password: randomUUID() };
    await admin.send('POST', '/users', { ...login, role: 'caller', programIds: [programId] });
    callers.push(await Client.logIn(admin.url, login));
  }
  return callers;
}

async function timed<T>(latencies: number[], request: () => Promise<T>): Promise<T> {
  const start = performance.now();
  const answer = await request();
  latencies.push(performance.now() - start);
  return answer;
}

/** Every caller reads their list and saves an outcome, again and again, with no pause. */
export async function workShift(
  { admin, psql }: Deployment,
  programId: string,
  callers: readonly Client[],
): Promise<Shift> {
  const training = await admin.send<Accepted>('POST', `/programs/${programId}/models`, {});
  await admin.watch(training, ({ stage }) => stage === 'loading' || stage === 'fitting');

  const [reads, saves, saved]: [number[], number[], string[]] = [[], [], []];
  let errors = 0;
  const makeCall = async (caller: Client, turn: number): Promise<void> => {
    const read = (): Promise<Page<{ id: string }>> => caller.send('GET', '/me/entries');
    const { items } = await timed(reads, read);
    const id = randomUUID();
    const outcome = { entryId: items[turn % items.length].id, result: 'reached', at: new Date() };
    await timed(saves, () => caller.send('PUT', `/outcomes/${id}`, outcome));
    saved.push(id);
  };
  const start = performance.now();
  await Promise.all(
    callers.map(async (caller) => {
      for (let turn = 0; turn < CALLS_EACH; turn++) {
        await makeCall(caller, turn).catch(() => errors++);
      }
    }),
  );
  const seconds = (performance.now() - start) / 1000;

  const duringTraining = (await admin.watch(training, () => true)).status === 'running';
  if (duringTraining) await admin.send('POST', `/jobs/${training.jobId}/cancel`);
  const stored = new Set((await psql('SELECT id FROM outcome')).split('\n'));
  const lost = saved.filter((id) => !stored.has(id)).length;
  return { reads, saves, seconds, errors, lost, duringTraining, load: loadavg()[0] };
}
